"""One round: is the action legal, draw, reveal, account."""

from typing import Any

from probing_lab._numba import compiled, either_way, inlined
from probing_lab.environments.rewards import begin_round, coin, place, reward
from probing_lab.game.channels import MAXIMUM, MAXIMUM_BY_COIN
from probing_lab.game.state import Foul, State

# A policy may finish an initialisation after the last round, but not loop for ever.
MOST_OVERTIME = 1_000_000


@inlined
def add_block(state: State, arms: Any, block: int) -> None:
    """Add block 0, which starts an action, or block 1. A repeat inside a block counts once."""
    if block == 0:
        state.calls += 1
        state.size = 0
    if len(arms) == 0:
        raise Foul("a block is empty. Probe at least one arm in each.")
    stamp = 2 * state.calls + block
    for i in range(len(arms)):
        arm = arms[i]
        if not 0 <= arm < state.world.n:
            state.culprit = arm
            raise Foul("there is no arm {culprit}. Labels go from 0 to {last}.")
        if state.chosen_in[arm] == stamp:
            continue
        if state.chosen_in[arm] == stamp - 1 and block == 1:
            state.culprit = arm
            raise Foul("the two blocks overlap in arm {culprit}. Keep them disjoint.")
        if state.size == state.k:
            raise Foul("the action has more than k = {k} arms. Probe fewer, or raise k.")
        state.chosen_in[arm] = stamp
        state.action[state.size] = arm
        state.size += 1


@compiled
def play(state: State) -> None:
    """Play the chosen action for a round or, when holding, until its maximum is revealed."""
    _check_limits(state)
    while state.t < state.horizon:
        _play_round(state)
        if state.revealed or not state.holding:
            return
    _play_nothing(state)


@either_way
def _check_limits(state: State) -> None:
    for limit in range(len(state.limits)):
        load = 0.0
        for i in range(state.size):
            load += state.loads[limit * state.world.n + state.action[i]]
        if load > state.limits[limit]:
            state.culprit = limit
            raise Foul("the action {action} breaks the constraint: {limit}.")


@either_way
def _play_round(state: State) -> None:
    world = state.world
    begin_round(world, state.t)
    winner, maximum, top_mean = -1, -1.0, 0.0
    for i in range(state.size):
        arm = state.action[i]
        value = state.values[arm] = reward(world, arm)
        # Bitwise, since a branch on a random comparison is mispredicted half the time.
        wins = (value > maximum) | ((value == maximum) & (arm < winner))
        winner = arm if wins else winner
        maximum = max(maximum, value)
        top_mean = max(top_mean, world.means[place(world, arm)])
    state.winner, state.maximum = winner, maximum
    if state.channel & MAXIMUM_BY_COIN:
        state.revealed = coin(world) < state.rho
    else:
        state.revealed = state.channel & MAXIMUM != 0

    state.regret += reward(world, state.best) - maximum
    state.weak_regret += world.means[place(world, state.best)] - top_mean
    if state.tracing:
        _log_round(state)
    state.t += 1
    if state.recorded < len(state.at) and state.t == state.at[state.recorded]:
        state.regret_at[state.recorded] = state.regret
        state.weak_regret_at[state.recorded] = state.weak_regret
        state.recorded += 1


@either_way
def _log_round(state: State) -> None:
    for i in range(state.size):
        arm = state.action[i]
        state.log.blocks[state.t * state.world.n + arm] = 1 + state.chosen_in[arm] % 2
    state.log.winners[state.t] = state.winner
    state.log.revealed[state.t] = state.revealed


@either_way
def _play_nothing(state: State) -> None:
    """After the last round a probe counts for nothing, and reads as if all rewards were 0."""
    state.overtime += 1
    if state.overtime > MOST_OVERTIME:
        raise Foul("the game is over, but the policy goes on. Loop `while running(game)`.")
    for i in range(state.size):
        state.values[state.action[i]] = 0.0
    state.winner, state.maximum = state.action[0], 0.0
    state.revealed = state.channel & (MAXIMUM | MAXIMUM_BY_COIN) != 0
