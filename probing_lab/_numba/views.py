"""Arrays over memory that something else keeps alive, so that nobody counts references."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.cpython.listobj import ListInstance
from numba.extending import intrinsic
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
