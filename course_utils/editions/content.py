"""What every edition needs from a notebook: titles, sections, links and outputs."""

import posixpath
import re
from html import escape
from typing import Any
from urllib.parse import unquote

from docutils.nodes import make_id

CODE = r"(```.*?```|`[^`\n]*`|(?<!\\)\$\$.*?\$\$)"
PAGE = r"\]\((?!\w+:)([^)#\s]*\.(?:ipynb|md)|(?=#))(?:#([^)\s]*))?\)"


def prose(notebook: Any) -> str:
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def title(notebook: Any) -> str:
    found = re.search(r"^# (.*)", prose(notebook), re.MULTILINE)
    return found[1] if found else "Untitled"


def section(notebook: Any, heading: str) -> str:
    """The text under a second-level heading, or nothing."""
    found = re.search(rf"^## {heading}\n(.*?)(?=^## |\Z)", prose(notebook), re.M | re.S)
    return found[1].strip() if found else ""


def web_links(text: str, page: str, shown_on: str | None = None) -> str:
    """Markdown from `page`, with its links leading to built pages from `shown_on`."""

    def rewrite(link: re.Match[str]) -> str:
        target = posixpath.join(posixpath.dirname(page), link[1]) if link[1] else page
        path = posixpath.relpath(target, posixpath.dirname(shown_on or page) or ".")
        anchor = f"#{make_id(unquote(link[2]))}" if link[2] else ""
        return f"]({posixpath.splitext(path)[0]}.html{anchor})"

    parts = re.split(CODE, text, flags=re.DOTALL)
    return "".join(p if i % 2 else re.sub(PAGE, rewrite, p) for i, p in enumerate(parts))


def output_html(output: Any) -> str:
    """One output as self-contained HTML. A live widget is replaced by its still."""
    data = output.get("data", {})
    if "text/html" in data:
        return str(data["text/html"])
    if "image/png" in data:
        alt = escape(output.metadata.get("image/png", {}).get("alt", "A figure"))
        return f'<img src="data:image/png;base64,{data["image/png"].strip()}" alt="{alt}">'
    error = f"{output.ename}: {output.evalue}" if output.output_type == "error" else ""
    return f"<pre>{escape(output.get('text') or data.get('text/plain') or error)}</pre>"
