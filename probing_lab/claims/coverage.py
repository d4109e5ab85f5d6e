"""The cost of finding a hidden arm: Appendix A and, on a binomial clock, Lemma 14."""

import numpy as np

from probing_lab import theory
from probing_lab.claims._cases import budgets, on_average, on_every_case, over_hiding_places
from probing_lab.claims.findings import Evidence, Finding
from probing_lab.environments import HiddenArm
from probing_lab.policies.base import Policy
from probing_lab.policies.budgets import ContrastBudget, WinnerBudget
from probing_lab.policies.classic import TopUCB
from probing_lab.policies.labels import LabelsOnly
from probing_lab.policies.simple import RandomSet, SweepArms
from probing_lab.simulation.runs import simulate

_BUDGETS = (10, 2), (10, 3), (7, 5)
_TRIED = "(n, k) = (10, 2), (10, 3) and (7, 5)"
_SWEEP, _GUESS = SweepArms(), RandomSet()
_RIVALS = ContrastBudget(), WinnerBudget(), LabelsOnly(), TopUCB(), RandomSet()


def coverage(
    *,
    share: float = 1 / 2,
    extra_probes: int = 0,
    searcher: Policy = _SWEEP,
    guesser: Policy = _GUESS,
) -> list[Finding]:
    """(2.5): on a hidden arm no policy beats C(T), which is at least `share` of Φ(T)."""
    t = np.arange(1, 41)

    def regret(policy: Policy, n: int, k: int, runs: int) -> np.ndarray:
        return over_hiding_places(policy, n, k=k + extra_probes, T=12, runs=runs)

    return [
        on_every_case(
            "C(T) = Σ (1 − kt/n)₊ is at least Φ(T)/2 (2.5).",
            "every 2 ≤ k < n ≤ 40 and T ≤ 40",
            Evidence.EXACT,
            "≥",
            [(theory.coverage(n, k, t), share * theory.phi(n, k, t)) for n, k in budgets(40)],
        ),
        on_every_case(
            "Whatever its coins, a policy's regret averaged over the hidden label is ≥ C(T).",
            f"5 policies, 5 runs each, every hidden label, T ≤ 12, {_TRIED}",
            Evidence.EVERY_PATH,
            "≥",
            [
                (regret(policy, n, k, runs=5), theory.coverage(n, k, t[:12]))
                for policy in _RIVALS
                for n, k in _BUDGETS
            ],
        ),
        on_every_case(
            "The bound counts k new labels a round, so a sweep pays exactly C(T).",
            f"{searcher!r} on every hidden label, T ≤ 12, {_TRIED}",
            Evidence.EXACT,
            "=",
            [(regret(searcher, n, k, runs=1), theory.coverage(n, k, t[:12])) for n, k in _BUDGETS],
        ),
        on_average(
            "One round costs exactly δ = (n − k)/n, and a uniform k-set attains that.",
            f"{guesser!r} on HiddenArm, 1,000 runs, {_TRIED}",
            "=",
            [
                (simulate(guesser, HiddenArm(n), k=k, T=1, runs=1000).regret, (n - k) / n)
                for n, k in _BUDGETS
            ],
        ),
    ]
