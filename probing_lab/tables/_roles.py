"""Which columns of numbers are not arms: row numbers, years, times and totals."""

import re
import unicodedata

import numpy as np

from probing_lab._checks import Floats
from probing_lab.tables._numbers import Column

_COUNTERS = {
    "#", "index", "idx", "id", "row", "rowid", "round", "step", "trial", "iteration", "iter",
    "episode", "epoch", "tick", "slice", "period", "obs", "observation", "sample", "seq",
    "sequence", "run", "unnamed", "timestamp", "ts", "datetime", "date", "datum", "fecha", "runde",
    "nr", "no", "num", "number",
}  # fmt: skip
_CALENDAR = {
    word: span
    for words, span in [
        ("year yr jahr annee ano anno jaar rok", (1000, 2200)),
        ("month monat mois mes", (1, 12)),
        ("quarter", (1, 4)),
        ("week", (0, 53)),
        ("day tag jour dia", (0, 31)),
        ("hour", (0, 24)),
        ("minute", (0, 59)),
    ]
    for word in words.split()
}
# These name an index only in the first column, and only if its numbers move one way.
_VAGUE = {"t", "n", "i", "time", "zeit", "temps", "second", "seconds", "elapsed", "unix"}
_TOTALS = {"total": np.nansum, "sum": np.nansum}
_TOTALS |= dict.fromkeys(["mean", "average", "avg"], np.nanmean)


def _words(name: str) -> list[str]:
    name = re.sub(r"[(\[].*|(?<=^Unnamed): \d+", "", name)
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    name = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name)).lower()
    words = re.findall(r"[^\W_]+|#", name.replace("time stamp", "timestamp"))
    return words[:-1] if words[1:] and words[-1] in ("s", "ms", "utc") else words


def names_an_index(name: str) -> bool:
    words = _words(name)
    return bool(words) and all(w in _COUNTERS or w in _CALENDAR or w in _VAGUE for w in words)


def arms_among(
    columns: list[Column], values: list[Floats], has_header: bool, notes: list[str]
) -> list[int]:
    """The positions, in `columns`, of those that are arms."""
    arms = []
    for j, column in enumerate(columns):
        role = _by_name(column, values[j], leading=not arms, has_header=has_header)
        if not role and j == 0 and len(columns) > 1:
            role = _by_numbers(columns, values, notes)
        if not role and j == len(columns) - 1 and len(arms) > 1:
            role = _as_total(column, values[j], [values[arm] for arm in arms])
        if role:
            notes.append(f"Column {column.label} was set aside as {role}. columns= can keep it.")
        else:
            arms.append(j)
    return arms


def _moves_one_way(known: Floats) -> bool:
    steps = np.diff(known)
    return bool((steps > 0).all() or (steps < 0).all())


def _by_name(column: Column, values: Floats, leading: bool, has_header: bool) -> str | None:
    known = values[np.isfinite(values)]
    whole = not (known % 1).any()
    if not known.size:
        return None
    if has_header and not column.name and column.position == 0:
        return "row numbers" if whole and len(set(known)) == len(known) else None
    if not names_an_index(column.name):
        return None
    words, steady = _words(column.name), _moves_one_way(known)
    if dated := [word for word in words if word in _CALENDAR]:
        low, high = _CALENDAR[dated[0]]
        fits = whole and low <= known.min() and known.max() <= high
        # An arm called 'day' that pays 0 or 1 is no date.
        if (fits and (low or known.max() > 1)) or (
            leading and steady and (whole or len(known) > 4)
        ):
            return "years" if low == 1000 else "dates or times"
        return None
    timed = bool({"timestamp", "ts", "datetime", "date", "datum", "time"} & set(words))
    role = "dates or times" if timed else "row numbers"
    if _COUNTERS & set(words):
        ordered = (np.diff(known) >= 0).all() and known[-1] > 1 and (whole or timed)
        distinct = whole and len(set(known)) == len(known)
        sure = leading or timed or "id" in words or (np.diff(known) == 1).all()
        return role if sure and (ordered or distinct or (steady and timed)) else None
    even = len(known) > 1 and np.allclose(np.diff(known), known[1] - known[0])
    return role if leading and steady and (even or len(known) > 4 or known[0] > 1e9) else None


def _by_numbers(columns: list[Column], values: list[Floats], notes: list[str]) -> str | None:
    """Judge a first column whose name says nothing."""
    column, known = columns[0], values[0][np.isfinite(values[0])]
    others = np.concatenate([other[:1000] for other in values[1:]])
    others = others[np.isfinite(others)]
    if len(known) < 3 or not _moves_one_way(known):
        return None
    counts = not (known % 1).any() and (abs(np.diff(known)) == 1).all()
    apart = not others.size or np.median(abs(others)) < known.min() / 100
    role = None
    if counts and known[0] in (0, 1) and known[1] > known[0]:
        role = "row numbers"
    elif counts and known.min() >= 1800 and known.max() <= 2100:
        role = "years"
    elif apart and all(
        re.fullmatch(r"(19|20)\d\d[01]\d([0-3]\d)?|1\d{9}(\d{3})*(\.\d+)?", f"{x:.0f}")
        for x in known[:50]
    ):
        return "dates or times"
    elif counts and len(known) >= 10:
        role = "row numbers"
    if role and not _named_like_the_rest(columns):
        if (
            len(known) >= 8
            or (others % 1).any()
            or np.isin(others, (0, 1)).all()
            or (role == "years" and apart)
        ):
            return role
        rest = [other.name or other.position for other in columns[1:]]
        raise ValueError(
            f"{column.has(0)}, and the column counts on from there. It could be {role} or an "
            f"arm. List the arms, with or without it, as in columns={rest[:8]}."
        )
    if role or len(known) >= 10:
        notes.append(
            f"Column {column.label} moves one way, as row numbers or times do, but was kept as "
            "an arm. columns= can leave it out."
        )
    return None


def _named_like_the_rest(columns: list[Column]) -> bool:
    """As in a, b, c or in server 1, server 2."""

    def stem(name: str) -> str:
        return re.sub(r"\d+$|(?<![A-Za-z])[A-Za-z]$|(?<=[a-z])[A-Z]$", "*", name)

    return bool(columns[0].name) and stem(columns[0].name) == stem(columns[1].name)


def _as_total(column: Column, values: Floats, arms: list[Floats]) -> str | None:
    combine = _TOTALS.get(" ".join(_words(column.name)).removeprefix("grand "))
    if combine is None:
        return None
    rows = np.column_stack(arms)
    known = np.isfinite(values) & np.isfinite(rows).all(axis=1)
    fits = known.any() and np.allclose(combine(rows[known], axis=1), values[known], 0.01, 0.006)
    return "a total or mean of the others" if fits else None
