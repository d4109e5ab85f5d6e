"""The calls that a policy makes. They work alike in plain Python and in compiled code."""

import numbers
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from probing_lab._numba import either_way
from probing_lab._numba.views import list_as_array
from probing_lab.game import channels
from probing_lab.game.rounds import add_block, play
from probing_lab.game.state import Foul, FoulRead, Game

# One label, or a tuple, list or array of them. Plain Python may pass any other collection too.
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
    if second is None:
        probe(game, first)
        return 0.0
    a, b = _as_block(first), _as_block(second)  # once only, as an iterator can't be read twice
    probe(game, a, b)
    return _top(game, b) - _top(game, a)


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
    _require_label(arm)
    if not 0 <= arm < game.n or state.chosen_in[arm] // 2 != state.calls:
        state.culprit = int(arm)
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
    if not all(map(_is_label, block)):
        raise Foul("a label isn't an integer. Probe labels from 0 to {last}, as ints.")
    try:
        return np.array(block, dtype=np.int64)
    except OverflowError:
        raise Foul("a label is far out of range. Labels go from 0 to {last}.") from None


@overload(_as_block, jit_options={"forceinline": True, "_nrt": False})
def _as_block_compiled(arms):  # type: ignore[no-untyped-def]
    if isinstance(arms, types.Integer):
        return lambda arms: (arms,)
    if _is_list_of_labels(arms):
        return None
    is_flat = isinstance(arms, types.Array) and arms.ndim == 1
    kinds = [arms.dtype] if is_flat else arms if isinstance(arms, types.BaseTuple) else []
    if len(kinds) and all(isinstance(kind, types.Integer) for kind in kinds):
        return lambda arms: arms
    # A foul at run time, where numba would print pages about types.
    return lambda arms: (_refuse_block(), (0,))[1]


@overload(_as_block, jit_options={"_nrt": True})
def _list_as_block_compiled(arms):  # type: ignore[no-untyped-def]
    return (lambda arms: list_as_array(arms)) if _is_list_of_labels(arms) else None


def _is_list_of_labels(kind: Any) -> bool:
    return isinstance(kind, types.List) and isinstance(kind.dtype, types.Integer)


@either_way
def _refuse_block() -> None:
    raise Foul("compiled code can't probe that. Pass an int, or a tuple, list or array of ints.")


def _is_label(arm: Any) -> bool:
    return isinstance(arm, numbers.Integral) and not isinstance(arm, bool)


def _require_label(arm: Any) -> None:
    if not _is_label(arm):
        raise FoulRead("a label isn't an integer. Read one probed arm at a time, as an int.")


@overload(_require_label, jit_options={"forceinline": True, "_nrt": False})
def _require_label_compiled(arm):  # type: ignore[no-untyped-def]
    return (lambda arm: None) if isinstance(arm, types.Integer) else None
