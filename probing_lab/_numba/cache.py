"""Where compiled code is kept between processes, and how it survives damage and races."""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import tempfile
from pathlib import Path
from typing import Any

import numba
import numpy
import platformdirs
from numba.core import serialize

_PACKAGE = Path(__file__).parent.parent
_COMPILED_SOURCE = ("_numba/*.py", "environments/*.py", "game/*.py", "policies/*.py")
_CHECKSUM_BYTES = 32


@functools.cache
def folder() -> str | None:
    """A writable folder named after the engine's source, or None if there is no such place.

    numba looks only at the file that defines a function, so its own cache would keep stale
    copies of what the function calls from other files.
    """
    digest = hashlib.sha256(f"{sys.version}{numba.__version__}{numpy.__version__}".encode())
    for pattern in _COMPILED_SOURCE:
        for path in sorted(_PACKAGE.glob(pattern)):
            digest.update(path.read_bytes())
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("probing-lab")
    place = Path(root, digest.hexdigest()[:16])
    try:
        place.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(place) if os.access(place, os.W_OK) else None


class Files:
    """One function's compiled versions: a file for each, which starts with its checksum.

    This stands in for numba's index of numbered files. Two processes can give one number to
    different versions there, and a damaged file is an exception or a crash.
    """

    def __init__(self, place: str, function: Any) -> None:
        self._place, self._name = place, f"{function.__module__}.{function.__qualname__}"

    def _path(self, key: Any) -> Path:
        return Path(self._place, f"{self._name}-{_checksum(repr(key).encode()).hex()[:16]}")

    def load(self, key: Any) -> Any:
        """What was saved under `key`, or None, at which numba compiles and saves it again."""
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return pickle.loads(payload) if checksum == _checksum(payload) else None

    def save(self, key: Any, data: Any) -> None:
        payload = serialize.dumps(data)
        # A full disk costs the next process some seconds, and this one nothing.
        with contextlib.suppress(OSError), tempfile.TemporaryDirectory(dir=self._place) as scratch:
            whole = Path(scratch, "whole")
            whole.write_bytes(_checksum(payload) + payload)
            whole.replace(self._path(key))

    def flush(self) -> None:
        for path in Path(self._place).glob(f"{self._name}-*"):
            path.unlink(missing_ok=True)


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()
