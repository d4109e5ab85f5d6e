"""A NumPy generator that compiled code takes at once.

numba looks up an ordinary generator's C functions through ctypes at every call, which takes
longer than a short run. This one carries their addresses.
"""

import ctypes
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import NativeValue, register_model, typeof_impl, unbox
from numba.np.random import generator_core

_FUNCTIONS = "next_uint64", "next_uint32", "next_double"


class _QuickType(types.NumPyRandomGeneratorType):
    pass


class QuickGenerator(np.random.Generator):
    _numba_type_ = _QuickType("QuickGenerator")

    def __init__(self, bit_generator: np.random.BitGenerator) -> None:
        super().__init__(bit_generator)
        c = bit_generator.ctypes
        self.state = c.state_address
        for name in _FUNCTIONS:
            setattr(self, f"fnptr_{name}", ctypes.cast(getattr(c, name), ctypes.c_void_p).value)


register_model(_QuickType)(generator_core.NumPyRandomGeneratorTypeModel)
typeof_impl.register(QuickGenerator)(lambda generator, context: generator._numba_type_)


@unbox(_QuickType)
def _unbox(kind: _QuickType, instance: Any, c: Any) -> Any:
    bits = cgutils.create_struct_proxy(types.npy_bitgen)(c.context, c.builder)
    for name in ("state", *(f"fnptr_{name}" for name in _FUNCTIONS)):
        address = c.pyapi.object_getattr_string(instance, name)
        setattr(bits, name, c.unbox(types.uintp, address).value)
        c.pyapi.decref(address)
    generator = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    generator.bit_generator, generator.parent = bits._getvalue(), instance
    return NativeValue(generator._getvalue())
