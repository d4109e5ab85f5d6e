"""Guesses a hand's next move, so that its draft can be drawn before it is asked for."""

from collections.abc import Mapping
from typing import Any

from .._controls import Control
from .._sliders import Slider


def next_moves(
    controls: Mapping[str, Control], before: Mapping[str, Any], now: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """If one slider alone has moved: its next stop in that direction, and the one behind it."""
    moved = [name for name in controls if before[name] != now[name]]
    if len(moved) != 1 or not isinstance(slider := controls[moved[0]], Slider):
        return []
    (name,) = moved
    above = [stop for stop in slider.options if stop > now[name]][:1]
    below = [stop for stop in slider.options if stop < now[name]][-1:]
    stops = above + below if now[name] > before[name] else below + above
    return [{name: stop} for stop in stops]
