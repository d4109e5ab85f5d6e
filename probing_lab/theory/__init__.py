"""The paper's rates, bounds and exact quantities, in NumPy and SciPy alone.

Arguments come in the order n, k, T. Where T is a number the answer is a float, and where it is an
array the answer has its shape. A name that ends in `_upper` or `_lower` is a proved bound, with
the paper's constant. `docs/theory.md` lists every formula.

>>> from probing_lab import theory
>>> theory.coverage(10, 2, 100), theory.phi(10, 2, 100)
(2.0, 4.0)
"""

from probing_lab.theory.covering import binomial_coverage, coverage
from probing_lab.theory.ranks import rank_law
from probing_lab.theory.rates import (
    label_rate,
    learning_cost,
    phi,
    phi_rho,
    regime,
    regime_boundaries,
    winner_rate,
)

__all__ = [
    "binomial_coverage",
    "coverage",
    "label_rate",
    "learning_cost",
    "phi",
    "phi_rho",
    "rank_law",
    "regime",
    "regime_boundaries",
    "winner_rate",
]
