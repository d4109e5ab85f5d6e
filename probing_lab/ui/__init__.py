"""What a lesson's cells use: figures, their controls, source listings and exercise checks."""

from ._controls import axes, checkbox, choice
from ._explorer import Explorer, explore
from ._moves import moves
from ._picture import figure
from ._presets import T, k, n, rho, runs, seed
from ._sliders import log_slider, play, slider
from ._source import source
from .exercises import check

__all__ = [
    "Explorer",
    "T",
    "axes",
    "check",
    "checkbox",
    "choice",
    "explore",
    "figure",
    "k",
    "log_slider",
    "moves",
    "n",
    "play",
    "rho",
    "runs",
    "seed",
    "slider",
    "source",
]
