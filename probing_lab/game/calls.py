"""The calls that a policy makes. They work alike in plain Python and in compiled code."""

import numbers
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from probing_lab._numba import either_way
from probing_lab.game import channels
from probing_lab.game.rounds import add_block, play
from probing_lab.game.state import Foul, FoulRead, Game

# One label, or a tuple, list or array of them.
Arms = Any


@either_way
def running(game: Game) -> bool:
    """Whether a round is left. This is all that a policy ever learns of T."""
    return game._state.t < game._state.horizon


@either_way
def probe(game: Game, first: Arms, second: Arms = None) -> None:
    """Spend a round on one block of arms, or on two disjoint ones, and earn their maximum.

    Then read what the channel gives: `winner`, `maximum` or `value`.
    """
    add_block(game._state, _as_block(first), 0)
    if second is not None:
        add_block(game._state, _as_block(second), 1)
    play(game._state)


@either_way
def contrast(game: Game, first: Arms, second: Arms = None) -> float:
    """Probe two blocks and return D = max(second) − max(first). One block gives 0 (§2)."""
    state = game._state
    if not state.channel & channels.CONTRAST:
        raise Foul("{channel} doesn't give a contrast. Declare Channel.CONTRAST.")
    probe(game, first, second)
    if second is None:
        return 0.0
    return _top(game, _as_block(second)) - _top(game, _as_block(first))


@either_way
def winner(game: Game) -> int:
    """The label J of the largest reward in the latest probe. The smaller label wins a tie."""
    if not game._state.channel & channels.WINNER:
        raise FoulRead("{channel} doesn't give the winner. Declare a channel that does.")
    _require_probe(game)
    return game._state.winner


@either_way
def revealed(game: Game) -> bool:
    """Whether `maximum` may be read for the latest probe. Under Channel.PARTIAL a coin decides."""
    _require_probe(game)
    return game._state.revealed


@either_way
def maximum(game: Game) -> float:
    """The largest reward W in the latest probe."""
    if not game._state.channel & (channels.MAXIMUM | channels.MAXIMUM_BY_COIN):
        raise FoulRead("{channel} doesn't give the maximum. Declare a channel that does.")
    if not revealed(game):
        raise FoulRead("this round's maximum wasn't revealed. Ask `revealed(game)` first.")
    return game._state.maximum


@either_way
def value(game: Game, arm: int | np.integer) -> float:
    """The reward of one arm of the latest probe."""
    state = game._state
    if not state.channel & channels.VALUES:
        raise FoulRead("{channel} doesn't give single values. Declare Channel.ALL_VALUES.")
    _require_probe(game)
    if not 0 <= arm < game.n or state.chosen_in[arm] // 2 != state.calls:
        state.culprit = arm
        raise FoulRead("arm {culprit} wasn't probed, so its value can't be read. Probe it first.")
    return state.values[arm]


@either_way
def _require_probe(game: Game) -> None:
    if game._state.t == 0 and game._state.overtime == 0:
        raise FoulRead("there is nothing to read yet. Probe first.")


@either_way
def _top(game: Game, block: Arms) -> float:
    top = 0.0
    for i in range(len(block)):
        top = max(top, game._state.values[block[i]])
    return top


def _as_block(arms: Arms) -> Any:
    """An array of labels, so that whatever plain Python passes needs no fresh compilation."""
    if isinstance(arms, np.ndarray) and arms.dtype.kind in "iu" and arms.ndim == 1:
        return np.array(arms, dtype=np.int64)
    block = list(arms) if np.iterable(arms) else [arms]
    if not all(isinstance(arm, numbers.Integral) and not isinstance(arm, bool) for arm in block):
        raise Foul("a label isn't an integer. Probe labels from 0 to {last}, as ints.")
    return np.array(block, dtype=np.int64)


@overload(_as_block, jit_options={"forceinline": True, "_nrt": False})
def _as_block_compiled(arms):  # type: ignore[no-untyped-def]
    if isinstance(arms, types.Integer):
        return lambda arms: (arms,)
    return lambda arms: arms
