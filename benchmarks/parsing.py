"""Chapter 21's parse counter beside NLTK's chart parser."""

from functools import partial
from inspect import signature

import nltk

import course_utils as cu

from .timing import header, race, row

RULES = """S -> NP VP
NP -> det n | NP PP
VP -> v NP | VP PP
PP -> prep NP
det -> 'the'
n -> 'boy' | 'girl' | 'telescope'
v -> 'saw'
prep -> 'with'"""


def main() -> None:
    grammar, count = nltk.CFG.fromstring(RULES), cu.load_chapter(21).count_parses
    # Recent releases give up after 5 s, which the longest sentence can take.
    has_deadline = "max_time" in signature(nltk.ChartParser).parameters
    library = nltk.ChartParser(grammar, **{"max_time": None} if has_deadline else {})
    header(
        "Words", "Parses", "Ours (ms)", "÷ words³ (ns)", "NLTK's chart ÷ ours", "Listing ÷ ours"
    )
    for phrases in (2, 4, 8, 16, 32, 64):
        words = ("the boy saw the girl" + " with the telescope" * phrases).split()
        jobs = [partial(count, grammar, words), partial(library.chart_parse, words)]
        if phrases <= 8:  # NLTK can count only by listing the trees
            jobs.append(partial(lambda w: sum(1 for _ in library.parse(w)), words))
            assert jobs[0]() == jobs[2]()
        ours, *theirs = race(*jobs, rounds=5)
        cubic = f"{ours * 1e9 / len(words) ** 3:.0f}"
        ratios = [f"{time / ours:.1f}" for time in theirs] + ["–"]
        row(len(words), f"{jobs[0]():.4g}", f"{ours * 1000:.1f}", cubic, *ratios[:2])
