"""A choice that costs no branch."""

from typing import Any, TypeVar

from numba.extending import intrinsic, overload

Number = TypeVar("Number", int, float)


def pick(condition: bool, yes: Number, no: Number) -> Number:
    """`yes if condition else no`, for a condition that is as good as a coin.

    LLVM turns a choice inside a loop into a branch, which is then mispredicted half the time.
    """
    return yes if condition else no


@intrinsic
def _pick(typing: Any, condition: Any, yes: Any, no: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    kind = typing.unify_types(yes, no)
    return kind(condition, kind, kind), generate


@overload(pick, inline="always")
def _pick_compiled(condition, yes, no):  # type: ignore[no-untyped-def]
    return lambda condition, yes, no: _pick(condition, yes, no)
