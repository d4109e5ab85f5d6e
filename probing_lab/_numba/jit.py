"""Decorators that compile a function."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

from probing_lab._numba import cache

Function = TypeVar("Function", bound=Callable[..., Any])


def _jit(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(function, error_model="numpy", no_cfunc_wrapper=True, **options)
    if not numba.config.DISABLE_JIT and (folder := cache.folder()):
        # numba reads this setting here. Other code's functions must not see ours.
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = theirs
        dispatcher._cache._cache_file = cache.Files(folder, function)
    return dispatcher


def compiled(function: Function) -> Function:
    """Compile a function that plays whole runs, while other threads play theirs."""
    return _jit(function, nogil=True, forceinline=False)


def inlined(function: Function) -> Function:
    """Compile a step of a round into its callers. It can't allocate or return an array.

    In exchange it counts no references to its arguments, which would cost more than the step.
    """
    return _jit(function, forceinline=True, _nrt=False)


def either_way(function: Function) -> Function:
    """Like `inlined`, but a call from plain Python stays in plain Python."""
    return register_jitable(error_model="numpy", forceinline=True, _nrt=False)(function)


def rare(function: Function) -> Function:
    """Like `either_way`, but left out of its callers, whose loops then stay small and fast."""
    return register_jitable(error_model="numpy", forceinline=False, _nrt=False)(function)
