"""Compiles a function that a user wrote, with the helpers that it calls."""

import dis
import functools
import linecache
import re
import types
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np

# What plain Python allows and numba doesn't, as a pattern in the line and the way round it.
_TIPS = {
    r"\.constraint\b": "Compiled code can't read game.constraint.",
    r"\bkey=|\bsorted\(": "To rank arms, use np.argmax or np.argsort on an array.",
}


class Uncompilable(ValueError):
    """numba refused a user's function. The message says where."""


class Wrapper:
    """A callable around a user's function. Compiled code calls the function in its place."""

    __wrapped__: Any


def compile_own(function: Any, argument_types: tuple[Any, ...]) -> Any:
    """Compile now. Indices are checked, so that a slip raises an IndexError and doesn't crash."""
    from probing_lab._numba import draws  # noqa: F401 (importing it teaches numba)

    twins: dict[Any, Any] = {}
    compiled = _twin(function, twins)
    if not numba.config.DISABLE_JIT:
        try:
            compiled.compile(argument_types)
        except Exception as error:  # numba's refusals have no common class
            raise Uncompilable(_explain(error, list(twins))) from None
    return compiled


class Constants:
    """What a function and its helpers read from outside. Compiled code takes these as fixed."""

    def __init__(self, function: Any) -> None:
        functions, self._values = [function], []
        for each in functions:
            for value in _outside(each).values():
                self._values.append(value)
                if _is_helper(value, each) and _plain(value) not in functions:
                    functions.append(_plain(value))
        self._contents = [v.tobytes() for v in self._values if isinstance(v, np.ndarray)]

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Constants)
            and list(map(id, self._values)) == list(map(id, other._values))
            and self._contents == other._contents
        )


def _outside(function: Any) -> dict[str, Any]:
    code, scope = function.__code__, function.__globals__
    names = [name for part in _parts(code) for name in part.co_names if name in scope]
    cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
    return {name: scope[name] for name in names} | {n: cell.cell_contents for n, cell in cells}


def _parts(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _parts(constant)


def _is_helper(value: Any, caller: Any) -> bool:
    """Whether `value` is a function of the user's, or another policy made of one."""
    if isinstance(value, types.FunctionType):
        return value.__module__ == caller.__module__
    return isinstance(value, Wrapper)


def _plain(helper: Any) -> Any:
    return helper.__wrapped__ if isinstance(helper, Wrapper) else helper


def _twin(function: Any, twins: dict[Any, Any]) -> Any:
    """A compiled copy that calls compiled copies of its helpers. The originals stay plain."""
    if function not in twins:
        code, scope = function.__code__, dict(function.__globals__)
        cells = {name: types.CellType() for name in code.co_freevars}
        copy = types.FunctionType(code, scope, None, function.__defaults__, tuple(cells.values()))
        jit = functools.partial(numba.njit, nogil=True, boundscheck=True, error_model="numpy")
        twins[function] = jit(copy)
        for name, value in _outside(function).items():
            value = _twin(_plain(value), twins) if _is_helper(value, function) else value
            if name in cells:
                cells[name].cell_contents = value
            else:
                scope[name] = value
    return twins[function]


def _explain(error: Exception, functions: list[Any]) -> str:
    """The user's own line, out of numba's pages of candidates and types."""
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    function, number = _place(report, functions)
    code = function.__code__
    line = linecache.getline(code.co_filename, number, function.__globals__).strip()
    tips = [tip for pattern, tip in _TIPS.items() if re.search(pattern, line)]
    reasons = [text for text in map(str.strip, report.splitlines()) if text]
    reason = next((text for text in reasons if not text.startswith("Failed in")), repr(error))
    if call := re.match(r"No implementation of function .*?function (\w+)", reason):
        reason = f"`{call[1]}` can't take these arguments"
    reason = reason.partition(" Raised from")[0]
    where = f"line {number}, in {function.__name__}" + (f":\n\n    {line}\n\n" if line else ". ")
    return where + " ".join([f"numba says: {reason[:160].rstrip(':. ')}.", *tips])


def _place(report: str, functions: list[Any]) -> tuple[Any, int]:
    """The innermost line of the user's that the report names, or else the start of the policy."""
    for number in re.findall(r'(?:", line | \()(\d+)[:)]', report):
        for function in reversed(functions):
            code = function.__code__
            lines = {line for part in _parts(code) for *_, line in part.co_lines()}
            name = re.escape(code.co_filename.replace("\\", "/").rsplit("/", 1)[-1])
            if int(number) in lines and re.search(rf'{name}(", line | \(){number}[:)]', report):
                return function, int(number)
    for name in re.findall(r"NameError: name '(\w+)'", report):
        for function in functions:
            for step in dis.get_instructions(function):
                if step.argval == name and step.positions and step.positions.lineno:
                    return function, step.positions.lineno
    return functions[0], functions[0].__code__.co_firstlineno
