"""`rng.integers(n)` and `rng.choice`, which numba lacks and a first policy is likely to use.

They consume the generator as NumPy's do, so compiling a policy changes none of its runs.
"""

# numba compares an overload's signature with its implementations', annotations included.
# mypy: allow-untyped-defs

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, overload_method, register_jitable

from probing_lab._numba.generator import QuickGenerator

_Quick = type(QuickGenerator._numba_type_)


@intrinsic
def _ordinary(_: Any, rng: Any) -> Any:
    """The same generator under numba's own type, which has numba's own methods."""
    return types.npy_rng(rng), lambda context, builder, signature, arguments: arguments[0]


def _absent(argument: Any) -> bool:
    return argument is None or isinstance(argument, types.NoneType | types.Omitted)


@overload_method(_Quick, "integers")
def _integers(rng, low, high=None, size=None, dtype=np.int64, endpoint=False):
    def from_zero(rng, low, high=None, size=None, dtype=np.int64, endpoint=False):
        return _ordinary(rng).integers(0, low, size, dtype, endpoint)

    def between(rng, low, high=None, size=None, dtype=np.int64, endpoint=False):
        return _ordinary(rng).integers(low, high, size, dtype, endpoint)

    return from_zero if _absent(high) else between


@overload_method(_Quick, "choice")
def _choice(rng, a, size=None, replace=True, p=None):
    def one_label(rng, a, size=None, replace=True, p=None):
        return _labels(_ordinary(rng), a, 1, replace, p)[0]

    def labels(rng, a, size=None, replace=True, p=None):
        return _labels(_ordinary(rng), a, size, replace, p)

    def items(rng, a, size=None, replace=True, p=None):
        return np.asarray(a)[rng.choice(len(a), size, replace, p)]

    if not isinstance(a, types.Integer):
        return items
    return one_label if _absent(size) else labels


@register_jitable
def _labels(rng: Any, n: int, size: int, replace: bool, p: Any) -> Any:
    if not replace and size > n:
        raise ValueError("rng.choice can't take more than there are, with replace=False.")
    if p is not None:
        if not replace:
            raise ValueError("Compiled, rng.choice takes p or replace=False, but not both.")
        return _weighted(rng, n, size, np.asarray(p))
    return rng.integers(0, n, size) if replace else _distinct(rng, n, size)


@register_jitable
def _weighted(rng: Any, n: int, size: int, p: Any) -> Any:
    totals, labels, signed = np.empty(len(p)), np.zeros(size, np.int64), False
    for i in range(len(p)):
        totals[i] = p[i] + (totals[i - 1] if i else 0.0)
        signed |= p[i] < 0
    if len(p) != n or n == 0 or signed or not abs(totals[-1] - 1) < 1.5e-8:
        raise ValueError("rng.choice needs a probability for each, and they must add up to 1.")
    for j in range(size):
        u = rng.random()
        while totals[labels[j]] / totals[-1] <= u:
            labels[j] += 1
    return labels


@register_jitable
def _distinct(rng: Any, n: int, size: int) -> Any:
    """Floyd's sampling and a shuffle or, for a large share of many, part of a shuffle of all."""
    if n > 10_000 and size > n // 50:
        return _shuffle_tail(rng, np.arange(n), size)
    labels, taken = np.empty(size, np.int64), np.zeros(n, np.bool_)
    for i in range(size):
        last = n - size + i
        label = rng.integers(0, last + 1)
        labels[i] = last if taken[label] else label
        taken[labels[i]] = True
    return _shuffle_tail(rng, labels, size)


@register_jitable
def _shuffle_tail(rng: Any, labels: Any, size: int) -> Any:
    start = len(labels) - size
    for i in range(len(labels) - 1, max(start, 1) - 1, -1):
        j = rng.integers(0, i + 1)
        labels[i], labels[j] = labels[j], labels[i]
    return labels[start:]
