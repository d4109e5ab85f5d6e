"""A cell's figure, as the website and the slides show it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bs4 import BeautifulSoup
from nbformat import NotebookNode


@dataclass(frozen=True)
class Figure:
    """The saved picture and its text. `frames` are an explorer's others, if they are drawn."""

    source: str
    alt: str
    sentence: str
    notes: str
    is_explorer: bool
    frames: Mapping[str, Any] | None = None


def is_explorer(cell: NotebookNode) -> bool:
    return _saved(cell).get("text/plain", "").startswith("<Explorer: ")


def figure_of(cell: NotebookNode, frames: Mapping[str, Any] | None = None) -> Figure | None:
    if not (saved := _saved(cell)):
        return None
    # Our figures keep their text in their HTML. One from pyplot has none.
    html = BeautifulSoup(saved.get("text/html", ""), "html.parser")
    alt = str(html.img["alt"]) if html.img else saved.get("text/plain", "")
    sentence, notes, *_ = *(line.get_text() for line in html.select("img ~ div")), "", ""
    source = f"data:image/png;base64,{saved['image/png'].strip()}"
    if frames:
        source, alt = f"{frames['folder']}/0.webp", frames["alt"]
        sentence = frames["sentences"][0]
    return Figure(source, alt, sentence, notes, is_explorer(cell), frames)


def _saved(cell: NotebookNode) -> Mapping[str, str]:
    data = (output.get("data", {}) for output in reversed(cell.get("outputs", [])))
    return next((each for each in data if "image/png" in each), {})
