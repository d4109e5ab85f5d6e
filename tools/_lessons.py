"""Find the lessons, and run one inside this process to get at its explorers."""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import nbformat
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from probing_lab.ui import Explorer

ROOT = Path(__file__).resolve().parent.parent
LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))


def read(path: Path) -> nbformat.NotebookNode:
    return nbformat.read(path, as_version=4)


class Session:
    """A lesson's namespace, and the explorers made in it, each with its function's name."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        config = Config({"HistoryManager": {"enabled": False}})
        self.shell = InteractiveShell.instance(config=config)
        self.explorers: list[tuple[str, Explorer]] = []

    def run(self) -> Iterator[int]:
        """Run the code cells in order, and yield each one's index when it has run."""
        build = Explorer.__init__

        def build_and_note(explorer, draw, *arguments):
            build(explorer, draw, *arguments)
            self.explorers.append((getattr(draw, "__name__", "explorer"), explorer))

        with mock.patch.object(Explorer, "__init__", build_and_note):
            for index, cell in enumerate(read(self.path).cells):
                if cell.cell_type == "code":
                    self.execute(cell.source)
                    yield index

    def execute(self, code: str) -> object:
        """Run code as a cell, in silence. Returns its value, or raises its exception."""
        with (
            contextlib.chdir(self.path.parent),
            contextlib.redirect_stdout(io.StringIO()),
            # Showing the value would only compress a picture that nobody sees.
            mock.patch.object(self.shell.display_formatter, "format", return_value=({}, {})),
        ):
            outcome = self.shell.run_cell(code)
        outcome.raise_error()
        return outcome.result
