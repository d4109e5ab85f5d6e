"""The explorers of one kernel: which cell made each, and the stop button that reaches them all."""

import _thread
import os
import signal
import sys
import weakref
from typing import Any, Protocol

from IPython import get_ipython


class Live(Protocol):
    def close(self) -> None: ...
    def _interrupt(self) -> None: ...
    def _rest(self) -> None: ...


_all: weakref.WeakSet[Live] = weakref.WeakSet()
# The explorers of each notebook cell, and the number of the execution that made them.
_by_cell: dict[str, tuple[int, list[Live]]] = {}


def is_served() -> bool:
    """Whether Voila started this kernel, so that the reader has a page and no cells."""
    return "VOILA_REQUEST_URL" in os.environ


def let_messages_leave() -> None:
    """Wait for the kernel's sending thread, which beside a busy thread takes 5 ms for each step."""
    if hasattr(get_ipython(), "kernel"):
        sys.stdout.flush()


def welcome(explorer: Live) -> None:
    """Make room for a new explorer, and let the stop button reach it."""
    shell: Any = get_ipython()
    if hasattr(shell, "kernel"):
        _replace_earlier_run(shell, explorer)
        _hear_the_stop_button(shell)
    # Not every front end names its cells, and none says when an output has left the page.
    for other in list(_all):
        other._rest()
    _all.add(explorer)


def _replace_earlier_run(shell: Any, explorer: Live) -> None:
    """Close what this cell made last time, which is off the page but may still be playing."""
    if cell := shell.kernel.get_parent().get("metadata", {}).get("cellId"):
        execution, explorers = _by_cell.get(cell, (shell.execution_count, []))
        if execution != shell.execution_count:
            while explorers:
                explorers.pop().close()
        _by_cell[cell] = (shell.execution_count, [*explorers, explorer])


def _hear_the_stop_button(shell: Any) -> None:
    """Between messages ipykernel ignores SIGINT, by putting back the handler that it saved."""
    if getattr(shell.kernel, "saved_sigint_handler", None) == signal.SIG_IGN:
        # On a thread, since a handler may run while the main thread holds any lock.
        shell.kernel.saved_sigint_handler = lambda *_: _thread.start_new_thread(_interrupt_all, ())
        shell.events.register("post_run_cell", _after_a_cell)


def _after_a_cell(result: Any) -> None:
    if isinstance(getattr(result, "error_in_exec", None), KeyboardInterrupt):
        _interrupt_all()


def _interrupt_all() -> None:
    for explorer in list(_all):
        explorer._interrupt()
