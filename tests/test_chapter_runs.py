"""Run each chapter once, then work its widgets and exercises as a reader would."""

import re
import tomllib
import warnings
from datetime import datetime
from pathlib import Path

import ipywidgets
import pytest

from course_utils import Verdict, play, sample_path, slider
from course_utils.chapters import chapter_paths, has_tag
from course_utils.runner import run_cell, run_chapter, split_last_expression
from course_utils.widgets import Playground

HTML = "<script>alert(1)</script> <blink>&amp;"
TEXTS = [
    "",
    "  ",
    "blorf zzyzx",
    HTML,
    "<blink>",
    r"$\x$ $a^$ ( [ * \ {0}",
    "हिन्दी 😀 é\u0301",
    "?",
]
FILES = [
    b"",
    b"%PDF-1.7",
    b"one",
    b"one 0 0\n",
    b"<blink> 1 2\nking 2 1\n",
    b"...",
    HTML.encode(),
    b"text,label\nonly,one\n",
    b"text,label\n" + b",a\n,b\n" * 5,
    b"text,label\n" + b"<blink>good,<blink>\nbad,$x^$\n" * 5,
    *(
        path.read_bytes()
        for path in sorted(sample_path("support_messages.csv").parent.iterdir())
    ),
]


@pytest.fixture(scope="module", params=chapter_paths().values(), ids=lambda path: path.stem)
def chapter(request):
    """The chapter's number, and each cell with its value and the names after it."""
    return request.param.name[:2], list(run_chapter(request.param))


def uploaded(content):
    details = {"name": "<blink>.csv", "type": "", "size": 0, "last_modified": datetime.now()}
    return ({**details, "content": memoryview(content)},)


def extremes(control):
    if isinstance(control, ipywidgets.FileUpload):
        return list(map(uploaded, FILES))
    if isinstance(control, ipywidgets.FloatLogSlider):
        return [control.base**control.min, control.base**control.max]
    if isinstance(control, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        return [control.min, control.min + 1, control.max]  # a reader can type any value
    if isinstance(control, ipywidgets.Dropdown):
        return list(control.options)
    if isinstance(control, ipywidgets.Checkbox):
        return [True, False]
    limit = control.limit  # any other kind of control fails here, until it gets extremes
    return [*TEXTS, "a" * limit, ("to be " * limit)[:limit], "a" * 1_000_000]


def move_every_control(widget):
    """Try each extreme alone, then with all the other controls at their last usable one."""
    controls = list(widget.controls.values())
    if len(controls) > 1 and "files" in widget.controls:  # the others need a file to act on
        widget.controls["files"].value = uploaded(sample_path("story.txt").read_bytes())
    starts = [control.value for control in controls]
    for control, start in zip(controls, starts, strict=True):
        views = {widget.view.value}
        for others_moved in (False, True):
            for other, other_start in zip(controls, starts, strict=True):
                stays = not others_moved or hasattr(other, "limit")
                other.value = other_start if stays else extremes(other)[-1]
            for value in extremes(control):
                control.value = value
                assert widget.parts
                assert "<script" not in widget.view.value
                assert "<blink" not in widget.view.value
                if not others_moved:
                    views.add(widget.view.value)
        assert len(views) > 1, f"{control.description} changes nothing"
        control.value = start


def test_widgets_survive_every_extreme(chapter):
    _, cells = chapter
    widgets = [value for _, value, _ in cells if isinstance(value, Playground)]
    assert widgets == [value for cell, value, _ in cells if has_tag(cell, "widget")]
    assert len(widgets) >= 2
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        warnings.simplefilter("error", RuntimeWarning)
        for widget in widgets:
            move_every_control(widget)


def test_moving_the_controls_exposes_a_failing_callback():
    with pytest.raises(ZeroDivisionError):
        move_every_control(play(lambda n: 1 / n, n=slider(1, 0, 2, "n")))


def test_checks_accept_solutions_and_reject_stubs_and_wrong_answers(chapter):
    number, cells = chapter
    path = Path(__file__).parent / "wrong_answers" / f"{number}.toml"
    wrong_answers = tomllib.loads(path.read_text(encoding="utf-8"))
    seen = []
    for index, (cell, stub_verdict, names) in enumerate(cells):
        if not has_tag(cell, "exercise"):
            continue
        assert isinstance(stub_verdict, Verdict)
        exercise = stub_verdict.exercise
        seen.append(exercise)
        assert stub_verdict.status == "not attempted", stub_verdict
        assert f"**Exercise {exercise}" in cells[index - 1][0].source
        stub, the_check = split_last_expression(cell.source)

        wrong = run_cell(f"{stub}\n{wrong_answers[exercise]}\n{the_check}", dict(names))
        assert wrong.status == "wrong", wrong
        assert "raised NameError" not in wrong.detail, wrong

        folded = cells[index + 1][0]
        assert has_tag(folded, "solution")
        solution, *follow_ups = re.findall(r"```python\n(.*?)```", folded.source, re.DOTALL)
        solved = run_cell(f"{stub}\n{solution}\n{the_check}", names)
        assert solved.status == "solved", solved
        for source in follow_ups:
            run_cell(source, names)
    assert len(seen) >= 4
    assert seen == [f"{int(number)}.{i + 1}" for i in range(len(seen))] == list(wrong_answers)
