"""Mirror descent with the Tsallis regulariser Ψ(p) = −2 Σ √p_i (§3 and Appendix B).

The state is kept as `depth` = 1/√p, in which a step is an addition.
"""

import math

import numpy as np

from probing_lab._arguments.checks import Floats
from probing_lab._numba import compiled, either_way


@compiled
def uniform_start(m: int) -> tuple[Floats, Floats, Floats]:
    """`depth`, p and q at the uniform distribution."""
    depth, p, q = np.empty(m), np.empty(m), np.empty(m)
    for i in range(m):
        depth[i], p[i], q[i] = math.sqrt(m), 1 / m, 1 / m
    return depth, p, q


@either_way
def normalise(depth: Floats, p: Floats) -> float:
    """Add to `depth` the λ for which p_i = (depth_i + λ)⁻² adds up to 1 (Appendix B.2), and set p.

    Newton's method on (Σ p_i)^(−1/2) = 1. That function is concave in λ and nearly straight, so
    two or three steps do. No p_i exceeds 1, so the root has every depth at 1 or more; holding λ
    to that keeps it on the right side of the pole. Returns λ.
    """
    lowest = depth[0]
    for i in range(1, len(depth)):
        lowest = min(lowest, depth[i])
    # Solve for the smallest depth itself: a huge step would swallow λ's last digits.
    floor = max(lowest, 1.0)
    for _ in range(100):
        # Apart from the sums, which must keep their order, several divisions go at once.
        for i in range(len(depth)):
            p[i] = 1 / (depth[i] - lowest + floor)
        total, slope = 0.0, 0.0
        for i in range(len(depth)):
            root = p[i]
            p[i] = root * root
            total += p[i]
            slope += p[i] * root
        if abs(total - 1) < 1e-12:
            break
        floor = max(floor + total * (math.sqrt(total) - 1) / slope, 1.0)
    for i in range(len(depth)):
        depth[i] = depth[i] - lowest + floor
    return floor - lowest


@either_way
def mirror_step(depth: Floats, p: Floats, arm: int, step: float) -> None:
    """Update p by (3.2), for an estimate g that is zero except at `arm`, where η·g = `step`."""
    depth[arm] += step
    normalise(depth, p)


@either_way
def mix_scouting(depth: Floats, p: Floats, mix: float, q: Floats) -> None:
    """Set q = mix · p + (1 − mix) · √p / Z, with Z = Σ √p_i. (3.1) has mix = 1/2."""
    Z = 0.0
    for i in range(len(p)):
        Z += p[i] * depth[i]
    share = (1 - mix) / Z
    for i in range(len(p)):
        q[i] = p[i] * (mix + share * depth[i])
