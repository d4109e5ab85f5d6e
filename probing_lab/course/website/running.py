"""Runs a notebook's cells inside this process, where their explorers can be reached."""

import ast
import asyncio
import contextlib
import inspect
import io
import itertools
import linecache
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat

_EXECUTIONS = itertools.count(1)


class Running:
    """A notebook's cells, the names that they have made, and what they have printed."""

    def __init__(self, path: Path) -> None:
        self.path, self.cells = path.resolve(), nbformat.read(path, as_version=4).cells
        self.names: dict[str, Any] = {"__name__": "__main__"}
        self.printed = io.StringIO()

    def execute(self, code: str) -> Any:
        """Run code as a cell, in silence. Returns its value, or raises its exception."""
        name = f"<cell {next(_EXECUTIONS)} of {self.path.name}>"
        linecache.cache[name] = len(code), None, code.splitlines(keepends=True), name
        tree = ast.parse(code)
        last: Any = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
        with contextlib.chdir(self.path.parent), contextlib.redirect_stdout(self.printed):
            self._evaluate(tree, name, "exec")
            return last and self._evaluate(ast.Expression(last.value), name, "eval")

    def _evaluate(self, tree: Any, name: str, mode: str) -> Any:
        code = compile(tree, name, mode, ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
        value = eval(code, self.names)
        if not code.co_flags & inspect.CO_COROUTINE:
            return value
        with ThreadPoolExecutor() as pool:  # this thread may have a loop already
            return pool.submit(asyncio.run, value).result()
