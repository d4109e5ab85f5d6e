"""The rank-matching family of Appendix H.3: a better arm that wins no more often than the rest."""

import numpy as np

from probing_lab._checks import Floats, whole


def rank_law(k: int) -> tuple[Floats, Floats]:
    """The law ν of Lemma 13, as ascending nodes in [0, 1] and their weights.

    Σ weights·nodesʲ = 1/(j + 1) for j < k, as for a uniform variable, and yet the last node is
    exactly 1, with weight 1/⌊(k + 1)²/4⌋. It is the Gauss–Lobatto rule for even k, and the
    right Gauss–Radau rule for odd k.

    >>> rank_law(2)
    (array([0., 1.]), array([0.5, 0.5]))
    """
    from scipy.special import eval_legendre

    k = whole("k", k, 1)
    r = k // 2
    if k % 2:
        x = np.concatenate([_jacobi_roots(r, 1, 0), [1.0]])
        weights = (1 + x) / (2 * (r + 1) ** 2 * eval_legendre(r, x) ** 2)
    else:
        x = np.concatenate([[-1.0], _jacobi_roots(r - 1, 1, 1), [1.0]])
        weights = 1 / (r * (r + 1) * eval_legendre(r, x) ** 2)
    return (1 + x) / 2, weights


def _jacobi_roots(degree: int, alpha: int, beta: int) -> Floats:
    from scipy.special import roots_jacobi

    return roots_jacobi(degree, alpha, beta)[0] if degree else np.empty(0)
