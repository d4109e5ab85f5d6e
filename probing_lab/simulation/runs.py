"""`simulate`: many runs, spread over threads or over an executor."""

import os
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_EXCEPTION, Executor, ThreadPoolExecutor, wait
from typing import Any

import numba
import numpy as np
from numpy.typing import ArrayLike

from probing_lab._cancel import raise_if_cancelled
from probing_lab._checks import Floats, Ints, instance, vector, whole
from probing_lab.environments import Environment
from probing_lab.game.channels import Channel
from probing_lab.game.constraints import Constraint
from probing_lab.game.referee import Rules, against_the_best
from probing_lab.policies.base import Policy
from probing_lab.simulation.player import Player, rules_for
from probing_lab.simulation.result import Result

MOST_RECORDED = 100_000_000
_DEFAULT_HORIZONS = 400
# Below this T a run is mostly Python, and threads only queue for the interpreter.
_SHORT_RUN = 500
_EXECUTOR_TASKS = 32
_POLL_SECONDS = 0.005


def simulate(
    policy: Policy,
    environment: Environment,
    *,
    k: int,
    T: int,
    runs: int = 200,
    seed: int = 0,
    rho: float = 1.0,
    at: ArrayLike | None = None,
    channel: Channel | None = None,
    constraint: Constraint | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
) -> Result:
    """Play `runs` independent runs of T rounds, with at most k probes a round.

    Run r depends on (seed, r) alone. So a short run is the start of a long one, fewer runs are
    the first of more, the workers change nothing, and all policies face the same rewards.

    Parameters
    ----------
    rho : the probability that a round's maximum is revealed. Below 1, a policy that reads values
        must be inside `Hold`.
    at : the horizons to record. By default a few hundred, spaced for a log axis and ending at T.
    channel : a richer channel than the policy's own to play under.
    constraint : `Quotas`, `ForbiddenPairs` or a `Knapsack`, enforced on top of k.
    workers : the number of threads. By default one a core, where threads help.
    executor : a `concurrent.futures` executor to play the runs on, in place of threads.
    """
    rules = rules_for(policy, environment, k, T, rho, channel, constraint)
    runs, seed, t = whole("runs", runs, 1), whole("seed", seed, 0), _horizons(at, rules.T)
    if runs * len(t) > MOST_RECORDED:
        raise ValueError(
            f"{runs:,} runs at {len(t):,} horizons are more than {MOST_RECORDED:,} numbers. "
            "Lower runs, or record fewer horizons, as with at=[T]."
        )
    if workers is not None:
        workers = whole("workers", workers, 1, 1024)
    if executor is None:
        books = _play(policy, rules, t, seed, range(runs), workers)
    else:
        instance("executor", executor, Executor, "ProcessPoolExecutor()")
        books = _play_on(executor, policy, rules, t, seed, runs)
    regret = against_the_best(environment, t, books[0])
    return Result(policy, environment, rules.k, rules.rho, seed, t, regret, books[1])


def _horizons(at: Any, T: int) -> Ints:
    if at is None:
        spaced = np.geomspace(1, T, _DEFAULT_HORIZONS).round()
        return np.unique(spaced if T > _DEFAULT_HORIZONS else np.arange(1, T + 1)).astype(np.int64)
    horizons = vector("at", at, 1, T)
    if np.any(horizons != horizons.round()):
        raise ValueError("at must hold whole numbers of rounds. Round them first, with np.round.")
    return np.unique(horizons).astype(np.int64)


def _play(
    policy: Policy, rules: Rules, at: Ints, seed: int, runs: range, workers: int | None
) -> Floats:
    """Regret and weak regret: two tables of runs by horizons."""
    books = np.empty((2, len(runs), len(at)))
    stopped = threading.Event()

    def work(player: Player, queue: Iterable[int]) -> None:
        state = player.referee.state
        for run in queue:
            raise_if_cancelled()
            if stopped.is_set():
                return
            player.play(run)
            books[0, run - runs.start] = state.regret_at
            books[1, run - runs.start] = state.weak_regret_at

    if workers is None and (numba.config.DISABLE_JIT or not policy._is_compiled()):
        # Plain Python gains nothing from threads, and here a debugger can follow it.
        work(Player(policy, rules, at, seed), runs)
        return books

    workers = workers or (1 if rules.T < _SHORT_RUN else _cores())
    players = [Player(policy, rules, at, seed) for _ in range(min(workers, len(runs)))]
    queue = _Shared(runs)
    # Even one worker gets a thread, so that this one stays free to hear an interrupt.
    pool = ThreadPoolExecutor(len(players))
    try:
        _await([pool.submit(work, player, queue) for player in players])
    finally:
        stopped.set()
        for player in players:
            player.referee.stop()
        pool.shutdown(wait=False)
    return books


def _play_on(
    executor: Executor, policy: Policy, rules: Rules, at: Ints, seed: int, runs: int
) -> Floats:
    size = -(-runs // _EXECUTOR_TASKS)
    shares = [range(runs)[start : start + size] for start in range(0, runs, size)]
    tasks = [executor.submit(_play, policy, rules, at, seed, share, 1) for share in shares]
    try:
        _await(tasks)
    finally:
        for task in tasks:
            task.cancel()
    return np.concatenate([task.result() for task in tasks], axis=1)


def _await(tasks: list[Any]) -> None:
    """Wait for all the tasks, or raise the first failure, interrupt or cancellation."""
    pending = set(tasks)
    while pending:
        raise_if_cancelled()
        done, pending = wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
        for task in done:
            task.result()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Shared(Iterator[int]):
    """An iterator from which several threads may take."""

    def __init__(self, items: Iterable[int]) -> None:
        self._items, self._lock = iter(items), threading.Lock()

    def __next__(self) -> int:
        with self._lock:
            return next(self._items)
