"""Gates for dense budgets (§5.2): stay with a baseline until gains have paid for a learner.

`groups` holds the baseline G0 and the two groups G1 and G2 that it leaves out. A gate returns
when it triggers or when the game ends.
"""

from typing import NamedTuple

from numpy.random import Generator

from probing_lab._numba import compiled
from probing_lab.game import Game, contrast, note, probe, running
from probing_lab.policies.choices import draw_below
from probing_lab.policies.groups import Groups
from probing_lab.policies.recovery import recover


class Attempt(NamedTuple):
    """A completed attempt of a gate, as `trace` shows it."""

    group: int  # 1 or 2
    measured: bool  # whether the gain was looked at: ξ for the recovered gate, else always
    gain: float
    triggered: bool


@compiled
def observed_gate(game: Game, rng: Generator, groups: Groups, L: float) -> None:
    """Trigger with probability (gain over the baseline) / L, read from the contrast (5.2)."""
    triggered = False
    while running(game) and not triggered:
        group = 1 + draw_below(2, rng)
        gain = max(0.0, contrast(game, groups[0], groups[group]))
        triggered = rng.random() < gain / L
        note(game, Attempt(group, True, gain, triggered))


@compiled
def recovered_gate(game: Game, rng: Generator, groups: Groups, L: float) -> None:
    """In one attempt of L recover the gain, and trigger with that probability (Lemma 10)."""
    triggered = False
    while running(game) and not triggered:
        group, measured, gain = 1 + draw_below(2, rng), rng.random() < 1 / L, 0.0
        probe(game, groups[0], groups[group])
        if measured:
            _, gain, finished = recover(game, groups[0])
            if not finished:
                return
            triggered = rng.random() < gain
        note(game, Attempt(group, measured, gain, triggered))
