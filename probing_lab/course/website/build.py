"""Builds the website: its pages at once, then the frames that are missing, then the pages again."""

import hashlib
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from probing_lab.course import contents, launch
from probing_lab.course.contents import Page
from probing_lab.course.launch import LaunchError
from probing_lab.course.pages import figures, layout, typeset
from probing_lab.course.website import crew, store

_PACKAGE = Path(contents.__file__).parent.parent
_DRAWN_WITH = ("matplotlib", "numpy", "scipy")
_STATIC = (
    "probing-lab.css",
    "probing-lab.svg",
    "frames.css",
    "frames.js",
    "slides.css",
    "slides.js",
)
_STILL = 'This is a still picture: its controls <a href="python.html">need Python</a>.'


def build(source: Path, folder: Path, numbers: Sequence[int] | None) -> str:
    """Write the whole course, and draw the frames of the lessons with these numbers, or of all."""
    launch.require_folder(folder)
    pages = contents.pages(source)
    lessons = {page.number: page for page in pages if page.is_lesson}
    if unknown := [number for number in numbers or () if number not in lessons]:
        known = ", ".join(map(str, lessons))
        raise LaunchError(f"There is no lesson {unknown[0]}. Choose from {known}.")
    cells = {page: nbformat.read(source / page.path, 4).cells for page in pages}
    engine = _fingerprint(source)
    homes = {page: _homes(page, cells[page], engine) for page in lessons.values()}

    def missing(page: Page) -> crew.Wanted:
        absent = (cell for cell, home in homes[page].items() if not store.frames_in(folder, home))
        return [(cell, str(folder.absolute() / homes[page][cell])) for cell in absent]

    chosen = [lessons[number] for number in numbers or lessons]
    with launch.writing_to(folder):
        # First, so that a file in the way is found before the long wait.
        store.write(folder, _files(folder, cells, homes))
        if wanted := {source / page.path: todo for page in chosen if (todo := missing(page))}:
            launch.compile_engine()
            print("Drawing. After Ctrl-C, the same command goes on from there.", file=sys.stderr)
            crew.draw(wanted)
            store.write(folder, _files(folder, cells, homes))
        store.remove_frames(folder, but=[home for each in homes.values() for home in each.values()])

    drawn = sum(map(len, wanted.values()))
    said = f"Drew {drawn} figure{'s' * (drawn != 1)}, and wrote the course."
    if still := [str(page.number) for page in lessons.values() if missing(page)]:
        said += f" Lessons with still pictures: {', '.join(still)}."
    return f"{said} Open {folder / 'index.html'}"


def _fingerprint(source: Path) -> bytes:
    """Of all that a picture depends on, besides its lesson's code."""
    code = [p for p in _PACKAGE.rglob("*.py") if p.relative_to(_PACKAGE).parts[0] != "course"]
    code.append(Path(__file__).with_name("drawing.py"))
    data = [source / name for name in contents.files(source) if not name.endswith(".ipynb")]
    digest = hashlib.sha256(repr([*map(metadata.version, _DRAWN_WITH)]).encode())
    for path in [*sorted(code), *data]:
        digest.update(path.read_bytes())
    return digest.digest()


def _homes(page: Page, cells: list[NotebookNode], engine: bytes) -> dict[int, str]:
    """The folder for each explorer's frames, named after the code that leads up to it."""
    homes, digest = {}, hashlib.sha256(engine)
    for index, cell in enumerate(cells):
        if cell.cell_type == "code":
            digest.update(f"{cell.source}\0".encode())
            if figures.is_explorer(cell):
                homes[index] = f"{store.FRAMES}/{page.number:02}-{digest.hexdigest()[:16]}"
    return homes


def _files(
    folder: Path, cells: dict[Page, list[NotebookNode]], homes: dict[Page, dict[int, str]]
) -> dict[str, bytes]:
    site = layout.site([*cells], _address, "index.html", "static", slides=_slides_address)
    site["is_live"] = True
    pictures = {page.name: figures.figure_of(cells[page][-1]) for page in cells}
    html = {
        "index.html": layout.render("front", site=site),
        "python.html": layout.render("python", site=site, pictures=pictures),
    }
    for page in (page for page in cells if not page.is_dashboard):
        frames = {cell: store.frames_in(folder, at) for cell, at in homes.get(page, {}).items()}
        html[_address(page)] = layout.live_lesson(site, page, cells[page], frames, _STILL)
        if page.is_lesson:
            deck = layout.slides_of(site, page, cells[page], frames, _STILL)
            html[_slides_address(page)] = f"{deck}\n</body>\n</html>\n"

    addresses = {page.path: _address(page) for page in cells}
    files = {name: layout.relink(text, addresses).encode() for name, text in html.items()}
    files |= {f"static/{name}": (layout.STATIC / name).read_bytes() for name in _STATIC}
    return files | {f"static/{typeset.FONT}": typeset.font(cells.values())}


def _address(page: Page) -> str:
    return f"python.html#{page.name}" if page.is_dashboard else f"{page.name}.html"


def _slides_address(page: Page) -> str:
    return f"{page.name}.slides.html"
