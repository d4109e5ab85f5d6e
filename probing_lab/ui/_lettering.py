"""Quicker text for drafts. Letters take half of the time that matplotlib spends on a picture."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.offsetbox import OffsetBox


@contextmanager
def stamped(figure: Figure, renderer: Any) -> Iterator[None]:
    """In this block a text is copied from its last drawing, up to half a pixel from its place."""
    # A legend measures each of its parts again for every box that it is nested in.
    boxes: list[Any] = [box for legend in figure.legends for box in legend.findobj(OffsetBox)]
    for box in boxes:
        box.get_bbox = cache(box.get_bbox)
    renderer.draw_text = partial(_stamp, renderer)
    try:
        yield
    finally:
        del renderer.draw_text
        for box in boxes:
            del box.get_bbox


def _stamp(
    renderer: RendererAgg,
    gc: Any,
    x: float,
    y: float,
    text: str,
    font: FontProperties,
    angle: float,
    **options: Any,
) -> None:
    if options.get("ismath") or angle not in (0, 90) or gc.get_rgb()[3] < 1:
        return RendererAgg.draw_text(renderer, gc, x, y, text, font, angle, **options)
    pixels, margin = _cut(text, font.copy(), angle, gc.get_rgb(), renderer.dpi)
    # A text's y runs down, and an image's up.
    renderer.draw_image(gc, round(x) - margin, renderer.height - round(y) - margin, pixels)


@lru_cache(128)
def _cut(
    text: str, font: FontProperties, angle: float, color: tuple, dpi: float
) -> tuple[np.ndarray, int]:
    """A text's pixels from the bottom row up, and how far in from two edges it starts."""
    length, tall, _ = RendererAgg(1, 1, dpi).get_text_width_height_descent(text, font, False)
    margin = int(max(tall, font.get_size_in_points() * dpi / 72)) + 2
    along, across = int(length) + 2 * margin, 2 * margin
    width, height = (across, along) if angle else (along, across)
    sheet = RendererAgg(width, height, dpi)
    gc = sheet.new_gc()
    gc.set_foreground(color)
    sheet.draw_text(gc, margin, height - margin, text, font, angle)
    return np.asarray(sheet.buffer_rgba())[::-1].copy(), margin
