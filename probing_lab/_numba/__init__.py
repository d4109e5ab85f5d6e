"""All that the engine knows about numba."""

from probing_lab._numba.jit import compiled, either_way, inlined, rare
from probing_lab._numba.struct import Struct

__all__ = ["Struct", "compiled", "either_way", "inlined", "rare"]
