"""The compiled side of an environment: a reward as a function of (seed, run, round, arm)."""

import math

import numpy as np

from probing_lab._arguments.checks import Floats, Ints
from probing_lab._numba import Struct, compiled, either_way, rare
from probing_lab._numba.callback import Callback, call_back
from probing_lab.environments.noise import child, log_gamma, normal, uniform

# The kinds of world.
INDEPENDENT, SAMPLED_ROWS, ROWS_IN_ORDER, THRESHOLD, ASKED = range(5)
# The families of an independent arm, and what `first` and `second` hold for each.
BERNOULLI = 0  # the mean, nothing
UNIFORM = 1  # the two ends
BETA = 2  # the two shapes
DISCRETE = 3  # where its atoms start and stop in `table` and `cumulative`
INTERPOLATED = 4  # the same for points of its distribution function, which is linear between them
# The streams of a round: the revelation coin, what the arms share, then one for each arm.
_COIN, _SHARED, _ARMS = range(3)


class World(Struct):
    """An environment in the middle of a run.

    Per-arm arrays describe the hidden arm, if there is one, at index 0; it then trades places
    with the label `hidden`.
    """

    kind: int
    coins: bool  # whether every arm is Bernoulli
    n: int
    means: Floats
    families: Ints
    first: Floats
    second: Floats
    table: Floats
    cumulative: Floats
    guide: Ints  # of an arm's m entries, the g-th is where to start a search for u ≥ g / (m − 1)
    tau: float
    eps: float
    # Of this run:
    key: np.uint64
    hidden: int
    # Of this round:
    round_key: np.uint64
    row: int
    noise: float
    ask: Callback  # in an ASKED world, writes the round's rewards into `table`


@either_way
def place(world: World, arm: int) -> int:
    """Where the per-arm arrays describe this label."""
    return 0 if arm == world.hidden else world.hidden if arm == 0 else arm


@either_way
def mean_of(world: World, arm: int) -> float:
    """An arm's mean. The index is unsigned, which spares a test for a negative one."""
    return world.means[np.uint64(place(world, arm))]


@either_way
def key_of(world: World, t: int) -> np.uint64:
    """The key of round `t`, counted from 0."""
    return child(world.key, t)


@either_way
def luck(round_key: np.uint64, arm: int) -> float:
    """An arm's uniform number in a round."""
    return uniform(round_key, _ARMS + arm)


@either_way
def begin_round(world: World, t: int) -> None:
    """Draw what the arms share in round `t`, counted from 0."""
    world.round_key = key_of(world, t)
    if world.kind != INDEPENDENT:
        _draw_shared(world, t)


@either_way
def coin(world: World) -> float:
    """This round's uniform number for the revelation coin (Appendix H.1)."""
    return uniform(world.round_key, _COIN)


@either_way
def reward(world: World, arm: int) -> float:
    """This round's reward of one arm."""
    u = luck(world.round_key, arm)
    if world.kind == INDEPENDENT:
        i = place(world, arm)
        if world.families[i] == BERNOULLI:
            return 1.0 * (u < world.first[i])
    return _other_reward(world, arm, u)


@either_way
def decisive_lead(world: World) -> float:
    """In this round of a THRESHOLD world, a lead in `luck` that surely gives the larger reward.

    Z + τY then leads by 10⁻¹⁰, and below 4 its F by a hundred roundings. Further out F is too flat.
    """
    slope = world.tau * world.eps
    return 1e-10 / slope if world.noise < 3 and slope > 1e-10 else 1.0


@rare
def _draw_shared(world: World, t: int) -> None:
    if world.kind == ROWS_IN_ORDER:
        world.row = t
    elif world.kind == SAMPLED_ROWS:
        u = uniform(world.round_key, _SHARED)
        world.row = _quantile_index(world, 0, len(world.cumulative), u)
    elif world.kind == ASKED:
        call_back(world.ask)
    else:
        world.noise = normal(child(world.round_key, _SHARED))


@rare
def _other_reward(world: World, arm: int, u: float) -> float:
    """The less common cases, kept apart so that `reward` stays small enough to inline."""
    if world.kind == THRESHOLD:  # (6.2)
        above = u >= luck(world.round_key, world.hidden)
        latent = world.eps * u + (1 - world.eps) * above
        return math.erfc(-(world.noise + world.tau * latent) / math.sqrt(2)) / 2
    if world.kind != INDEPENDENT:
        return world.table[world.row * world.n + arm]
    i = place(world, arm)
    first, second = world.first[i], world.second[i]
    if world.families[i] == UNIFORM:
        return first + u * (second - first)
    if world.families[i] == DISCRETE:
        return world.table[_quantile_index(world, int(first), int(second), u)]
    if world.families[i] == INTERPOLATED:
        return _interpolated(world, int(first), int(second), u)
    # Beta's quantile function is slow, so take G(a) / (G(a) + G(b)) from the arm's own streams.
    key = child(world.round_key, _ARMS + arm)
    log_odds = log_gamma(child(key, 0), first) - log_gamma(child(key, 1), second)
    return 1 / (1 + math.exp(min(-log_odds, 700.0)))


@either_way
def _interpolated(world: World, start: int, stop: int, u: float) -> float:
    """F⁻¹(u). From the guide the search takes a step or two, where bisection would take ten."""
    j = start + world.guide[start + int(u * (stop - start - 1))]
    while world.cumulative[j] <= u:
        j += 1
    share = (world.cumulative[j] - u) / (world.cumulative[j] - world.cumulative[j - 1])
    return world.table[j] - share * (world.table[j] - world.table[j - 1])


@either_way
def _quantile_index(world: World, start: int, stop: int, u: float) -> int:
    """The first index from `start` to `stop` − 1 whose cumulative weight exceeds `u`."""
    last = stop - 1
    while start < last:
        middle = (start + last) // 2
        if world.cumulative[middle] > u:
            last = middle
        else:
            start = middle + 1
    return start


@compiled
def fill(world: World, rewards: Floats) -> None:
    """Write every arm's reward in every round into a table of rounds by arms."""
    for t in range(rewards.shape[0]):
        begin_round(world, t)
        for arm in range(world.n):
            rewards[t, arm] = reward(world, arm)
