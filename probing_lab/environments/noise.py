"""Counter-based random numbers: any draw can be made alone, in any order, from its key.

The mixing function and its constants are SplitMix64's (Steele, Lea and Flood, 2014).
"""

import math

import numpy as np

from probing_lab._numba import either_way

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)


@either_way
def child(key: np.uint64, index: int) -> np.uint64:
    """The key of the `index`-th stream under `key`."""
    # np.add and np.multiply wrap around in silence, where + and * would warn in plain Python.
    bits = np.add(np.uint64(key), np.multiply(np.uint64(index + 1), _GOLDEN))
    bits = np.multiply(bits ^ (bits >> np.uint64(30)), _MIX_1)
    bits = np.multiply(bits ^ (bits >> np.uint64(27)), _MIX_2)
    return bits ^ (bits >> np.uint64(31))


@either_way
def uniform(key: np.uint64, index: int) -> float:
    """The `index`-th uniform number under `key`, strictly between 0 and 1."""
    return (float(np.int64(child(key, index) >> np.uint64(12))) + 0.5) * 2.0**-52


@either_way
def normal(key: np.uint64) -> float:
    """A standard normal number, by the Box–Muller transform."""
    return math.sqrt(-2 * math.log(uniform(key, 0))) * math.cos(2 * math.pi * uniform(key, 1))


@either_way
def log_gamma(key: np.uint64, shape: float) -> float:
    """The logarithm of a Gamma(shape) number (Marsaglia and Tsang, 2000).

    In logarithms because a small shape gives numbers that underflow.
    """
    shrink = 0.0
    if shape < 1:
        shrink = math.log(uniform(key, 0)) / shape
        shape += 1
    d = shape - 1 / 3
    attempt = 1
    while True:
        z = normal(child(key, 2 * attempt))
        root = 1 + z / math.sqrt(9 * d)
        if root > 0:
            log_v = 3 * math.log(root)
            slack = z * z / 2 + d * (1 - root * root * root + log_v)
            if math.log(uniform(key, 2 * attempt + 1)) < slack:
                return math.log(d) + log_v + shrink
        attempt += 1
