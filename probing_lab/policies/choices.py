"""Small ways to choose arms, which several policies share."""

import numpy as np
from numpy.random import Generator

from probing_lab._arguments.checks import Floats, Ints
from probing_lab._numba import either_way
from probing_lab._numba.branchless import pick


@either_way
def draw(p: Floats, rng: Generator) -> int:
    """An index with the probabilities `p`."""
    u, total, index = rng.random(), 0.0, 0
    for i in range(len(p) - 1):
        total += p[i]
        index += total <= u
    return index


@either_way
def draw_below(m: int, rng: Generator) -> int:
    """A uniform one of 0, ..., m − 1."""
    return int(rng.random() * m)


@either_way
def shuffle_into(order: Ints, start: int, stop: int, rng: Generator) -> None:
    """Make `order[start:stop]` a uniform choice from `order[start:]` (Fisher–Yates)."""
    for i in range(start, stop):
        j = i + draw_below(len(order) - i, rng)
        order[i], order[j] = order[j], order[i]


@either_way
def top(scores: Floats) -> int:
    """The index of the largest score. The smaller label wins a tie."""
    best, highest = 0, scores[0]
    for i in range(1, len(scores)):
        if scores[i] > highest:
            best, highest = i, scores[i]
    return best


@either_way
def top_two(scores: Floats) -> tuple[int, int]:
    """The indices of the two largest scores. The smaller label wins a tie."""
    first, second = (1, 0) if scores[1] > scores[0] else (0, 1)
    highest, runner_up = scores[first], scores[second]
    for i in range(2, len(scores)):
        if scores[i] > highest:
            first, second, highest, runner_up = i, first, scores[i], highest
        elif scores[i] > runner_up:
            second, runner_up = i, scores[i]
    return first, second


@either_way
def draw_many(p: Floats, rng: Generator, indices: Ints, totals: Floats) -> None:
    """Fill `indices` with independent draws from `p`, by bisection. `totals` is scratch space."""
    total = 0.0
    for i in range(len(p)):
        total += p[i]
        totals[i] = total
    for j in range(len(indices)):
        u, low, width = rng.random(), 0, len(p)
        while width > 1:
            half = width // 2
            low = pick(totals[np.uint64(low + half - 1)] <= u, low + half, low)
            width -= half
        indices[j] = low


@either_way
def top_k(scores: Floats, best: Ints) -> None:
    """Fill `best` with the indices of the largest scores, in order. Smaller labels win ties."""
    k = len(best)
    for i in range(len(scores)):
        place = min(i, k)
        while place > 0 and scores[i] > scores[best[place - 1]]:
            if place < k:
                best[place] = best[place - 1]
            place -= 1
        if place < k:
            best[place] = i
