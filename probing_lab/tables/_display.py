"""A table's corners and its notes, as text and as HTML."""

from collections.abc import Sequence
from html import escape

import numpy as np

from probing_lab._checks import Floats
from probing_lab.tables._cells import counted


def as_plain_text(kind: str, values: Floats, names: Sequence[str], notes: Sequence[str]) -> str:
    grid = _corners(values, names, arms=6)
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    lines = ["  ".join(map(str.rjust, cells, widths)) for cells in grid]
    return "\n".join([_summary(kind, values), *lines, *(f"- {note}" for note in notes)])


def as_html(kind: str, values: Floats, names: Sequence[str], notes: Sequence[str]) -> str:
    def tagged(tag: str, texts: Sequence[str]) -> str:
        # In a span of its own, a dollar sign can't pair with another to open a formula.
        safe = (escape(text).replace("$", "<span>$</span>") for text in texts)
        return "".join(f"<{tag}>{text}</{tag}>" for text in safe)

    head, *body = _corners(values, names, arms=12)
    rows = "".join(f"<tr>{tagged('th', row[:1])}{tagged('td', row[1:])}</tr>" for row in body)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{tagged("p", [_summary(kind, values)])}'
        f"<table><thead><tr>{tagged('th', head)}</tr></thead><tbody>{rows}</tbody></table>"
        f"<ul>{tagged('li', notes)}</ul></div>"
    )


def _summary(kind: str, values: Floats) -> str:
    gaps = int(np.isnan(values).sum())
    size = f"{counted(values.shape[0], 'round')} by {counted(values.shape[1], 'arm')}"
    return f"{kind} of {size}" + f", with {counted(gaps, 'missing value')}" * bool(gaps)


def _ends(count: int, most: int) -> list[int | None]:
    """Every position, or the first few and the last two with None for the gap."""
    return [*range(count)] if count <= most else [*range(most - 3), None, count - 2, count - 1]


def _corners(values: Floats, names: Sequence[str], arms: int) -> list[list[str]]:
    def short(name: str) -> str:
        name = "".join(character if character.isprintable() else " " for character in name)
        return name if len(name) <= 24 else name[:23] + "…"

    columns = _ends(len(names), arms)
    grid = [["round", *("…" if j is None else short(names[j]) for j in columns)]]
    for i in _ends(len(values), 6):
        cells = ("…" if i is None or j is None else f"{values[i, j]:g}" for j in columns)
        grid.append(["…" if i is None else f"{i + 1:,}", *cells])
    return grid
