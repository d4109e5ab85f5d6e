"""An explorer's finished pictures at many settings, and its controls as data for a web page."""

import copy
from typing import Any

from ._controls import Checkbox, Choice, Control, Seed
from ._explorer import Explorer
from ._grid import Grid, Settings, followers
from ._moves import Moves
from ._painter import Job
from ._picture import Picture
from ._sliders import Player, Slider
from ._style import plain_number


class Frames:
    """Takes an explorer over, at its start. It is of no use as a live figure afterwards."""

    def __init__(self, explorer: Explorer) -> None:
        explorer.wait()
        explorer._held = True  # so its controls move, and nothing is painted
        explorer._view.show = lambda *_: None  # type: ignore[method-assign]
        explorer._canvas.rest()
        self._explorer, self._canvas, self._grid = explorer, explorer._canvas, Grid(explorer)
        self.settings = self._grid.settings()

    def draw(self, settings: Settings) -> Picture:
        """With all its runs, and as if by one move from the start, whatever was drawn before."""
        explorer = self._explorer.reset().set(**settings)
        # A canvas keeps its last layout.
        explorer._canvas = copy.copy(self._canvas)
        values = explorer._fit_controls()
        explorer._paint(values, explorer._total(values), Job(lambda job: None))
        picture = explorer._picture
        return Picture(picture.image, picture.alt, picture.sentence, explorer._notes)

    def describe(self) -> dict[str, Any]:
        """The controls, the place of each frame among their values, and each scene's frame."""
        controls = [self._describe(*named) for named in self._explorer._controls.items()]
        return {
            "alt": self._explorer.alt,
            "controls": controls,
            "places": [
                [control["values"].index(settings[control["name"]]) for control in controls]
                for settings in self.settings
            ],
            "scenes": [[name, self.settings.index(at)] for name, at in self._grid.scenes.items()],
        }

    def _describe(self, name: str, control: Control) -> dict[str, Any]:
        values = sorted({settings[name] for settings in self.settings})
        about: dict[str, Any] = {}
        if isinstance(control, Player):
            about = {"kind": "play", "seconds": control.seconds}
        elif isinstance(control, Slider):
            about = {"kind": "slider"}
        elif isinstance(control, Choice):
            is_short = type(control._selector).__name__ == "ToggleButtons"
            values, about = control._names, {"kind": "radios" if is_short else "select"}
        elif isinstance(control, Moves):
            about = {"kind": "moves", "n": control._n, "k": control._k}
        elif isinstance(control, Checkbox | Seed):
            about = {"kind": type(control).__name__.lower()}
        else:
            raise TypeError(f"{name} is a kind of control that only a kernel can work")
        names = list(self._explorer._controls)
        return about | {
            "name": name,
            "label": control.label,
            "values": values,
            "texts": [_text(value) for value in values],
            "followers": [*map(names.index, followers(self._explorer._controls, name))],
            "minor": self._grid.is_minor(name),
        }


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return f"{len(value)} played"
    return value if isinstance(value, str) else plain_number(value)
