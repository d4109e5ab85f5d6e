"""Decorators that compile a function, and the cache that they share."""

import functools
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent.parent
_COMPILED_SOURCE = ("_numba/*.py", "environments/*.py", "game/*.py", "policies/*.py")


@functools.cache
def _cache_folder() -> str | None:
    """A writable folder named after the engine's source, or None if there is no such place.

    numba looks only at the file that defines a function, so its own cache would keep stale
    copies of what the function calls from other files.
    """
    digest = hashlib.sha256()
    for pattern in _COMPILED_SOURCE:
        for path in sorted(_PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("probing-lab")
    folder = Path(root, digest.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


def _jit(function: Function, **options: Any) -> Function:
    folder = _cache_folder()
    # numba reads this setting while it decorates. Other code's functions must not see ours.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        return numba.njit(
            function, cache=bool(folder), error_model="numpy", no_cfunc_wrapper=True, **options
        )
    finally:
        numba.config.CACHE_DIR = theirs


def compiled(function: Function) -> Function:
    """Compile a function that plays whole runs, while other threads play theirs."""
    return _jit(function, nogil=True)


def inlined(function: Function) -> Function:
    """Compile a step of a round into its callers. It can't allocate or return an array.

    In exchange it counts no references to its arguments, which would cost more than the step.
    """
    return _jit(function, forceinline=True, _nrt=False)


def either_way(function: Function) -> Function:
    """Like `inlined`, but a call from plain Python stays in plain Python."""
    return register_jitable(error_model="numpy", forceinline=True, _nrt=False)(function)
