"""A round's shortcuts, for coins and for `Threshold`, against the table of all rewards."""

import numpy as np
import pytest
from scipy import stats

import probing_lab as pl
from probing_lab import Channel
from probing_lab.game import contrast, maximum, probe, running, value, winner
from tests.helpers.engine_cases import Scripted

N, K, T, SEED = 9, 7, 1500, 4
WORLDS = [
    pl.Bernoulli(np.linspace(0, 1, N)),
    pl.Bernoulli([0.05] * N),
    pl.HiddenArm(N),
    pl.Independent(map(stats.bernoulli, np.linspace(0.7, 0.1, N))),
    pl.Threshold(N, 1, 1 / 6),
    pl.Threshold(N, 0.03, 1e-4),
    pl.Threshold(N, 1e-5, 1e-4),  # many leads are too small to be sure of
    pl.Threshold(N, 0.5, 1e-15),  # rounding makes ties
    pl.Threshold(N, 1e-200, 1e-200),  # all arms tie
]


def play(arms, channel, move):
    """Play random pairs of blocks. Returns each round's rewards, blocks and what `move` read."""
    rounds = []

    def script(game, rng):
        while running(game):
            action = rng.permutation(N)[: rng.integers(1, K + 1)]
            first, second = np.split(action, [rng.integers(1, len(action) + 1)])
            rounds.append((first, second, move(game, first, second if len(second) else None)))

    result = pl.simulate(Scripted(channel, script), arms, k=K, T=T, runs=1, seed=SEED)
    table = arms.sample(T, seed=SEED)
    earned = [row[[*a, *b]].max() for row, (a, b, _) in zip(table, rounds, strict=True)]
    best = int(np.argmax(arms.means))
    if isinstance(arms, pl.HiddenArm | pl.Threshold):
        regrets = np.cumsum(table.T - earned, axis=1)[:, result.t - 1]
        assert (regrets == result.regret).all(axis=1).any()
    else:
        assert (np.cumsum(table[:, best] - earned)[result.t - 1] == result.regret).all()
    return [(row, *played) for row, played in zip(table, rounds, strict=True)]


@pytest.mark.parametrize("arms", WORLDS, ids=repr)
def test_the_winner_and_the_maximum_are_the_table_s(arms):
    def move(game, first, second):
        probe(game, first, second)
        return winner(game), maximum(game)

    for row, first, second, seen in play(arms, Channel.WINNER_AND_MAXIMUM, move):
        best = max(sorted([*first, *second]), key=row.__getitem__)
        assert seen == (best, row[best])


@pytest.mark.parametrize("arms", WORLDS, ids=repr)
def test_the_contrast_is_the_table_s(arms):
    for row, first, second, seen in play(arms, Channel.CONTRAST, contrast):
        assert seen == (row[second].max() - row[first].max() if len(second) else 0)


@pytest.mark.parametrize("arms", [WORLDS[0], WORLDS[4]], ids=repr)
def test_single_values_are_the_table_s(arms):
    def move(game, first, second):
        probe(game, first, second)
        return [value(game, arm) for arm in first]

    for row, first, _, seen in play(arms, Channel.ALL_VALUES, move):
        assert seen == list(row[first])


@pytest.mark.parametrize("arms", [WORLDS[0], WORLDS[2], WORLDS[4]], ids=repr)
def test_weak_regret_is_that_of_the_full_round(arms):
    # A constraint rules out the shortcut for coins, and all values that for `Threshold`.
    full = {"constraint": pl.Quotas([range(N)], [4]), "channel": Channel.ALL_VALUES}
    short, long = (
        pl.simulate(pl.ContrastBudget(), arms, k=4, T=T, runs=3, **how) for how in ({}, full)
    )
    np.testing.assert_array_equal(short.weak_regret, long.weak_regret)
