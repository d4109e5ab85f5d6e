"""Arrays over memory that something else keeps alive, so that nobody counts references."""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.cpython.listobj import ListInstance
from numba.extending import intrinsic, overload
from numba.np.arrayobj import populate_array


def flat_array(context: Any, builder: Any, kind: types.Array, data: Any, length: Any) -> Any:
    itemsize = context.get_constant(types.intp, kind.dtype.bitwidth // 8)
    array = context.make_array(kind)(context, builder)
    strides = cgutils.pack_array(builder, [itemsize])
    populate_array(
        array, data=data, shape=[length], strides=strides, itemsize=itemsize, meminfo=None
    )
    return array._getvalue()


@intrinsic
def list_as_array(_: Any, numbers: Any) -> Any:
    """In compiled code, a list's numbers as an array, for as long as the list lives."""
    kind = types.Array(numbers.dtype, 1, "C")

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        items = ListInstance(context, builder, numbers, arguments[0])
        return flat_array(context, builder, kind, items.data, items.size)

    return kind(numbers), generate


def window(array: np.ndarray, start: int, stop: int) -> np.ndarray:
    """`array[start:stop]`, for bounds that are known to be good. Compiled, it checks nothing."""
    return array[start:stop]


@intrinsic
def _window(_: Any, array: Any, start: Any, stop: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        whole, first, last = arguments
        data = context.make_array(array)(context, builder, whole).data
        return flat_array(
            context, builder, array, builder.gep(data, [first]), builder.sub(last, first)
        )

    return array(array, types.intp, types.intp), generate


@overload(window, inline="always")
def _window_compiled(array, start, stop):  # type: ignore[no-untyped-def]
    return lambda array, start, stop: _window(array, start, stop)
