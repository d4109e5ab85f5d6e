"""Controls. Each offers a finite list of options, so none can reach an illegal value."""

import inspect
import math
import re
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes

from ._style import plain_number, set_scales

# An end of a slider: a number, another control's name, or a function of controls by name.
End = float | str | Callable[..., float]


class Control:
    """One argument of a draw function, and the widget that sets it."""

    follows: tuple[str, ...] = ()
    in_use = False
    in_address = True  # whether a dashboard keeps the value in its URL

    def __init__(self, label: str, options: Sequence[Any], widget: widgets.Widget) -> None:
        self.label, self.options, self.widget = label, list(options), widget
        self.moved: Callable[[], None] = lambda: None
        self.wait_for_picture: Callable[[], object] = lambda: None
        widget.add_class("pl-control")

    @property
    def value(self) -> Any:
        return self.options[self._index()]

    def set(self, value: Any) -> None:
        """Move the widget, as a hand would."""
        if value not in self.options:
            few = (
                self.options
                if len(self.options) <= 30
                else [*self.options[:9], ..., self.options[-1]]
            )
            offered = ", ".join("…" if option is ... else repr(option) for option in few)
            raise ValueError(f"{self.label} can't be {value!r}: choose from {offered}")
        self._move_to(self.options.index(value))

    def follow(self, values: Mapping[str, Any]) -> None:
        """Fit the options to the values of the controls named in `follows`."""

    def stop(self) -> None:
        """Stop moving by itself."""

    def describe(self) -> str:
        return f"{self.label}: {self._text()}"

    def _text(self) -> str:
        return plain_number(self.value)

    def _index(self) -> int:
        raise NotImplementedError

    def _move_to(self, index: int) -> None:
        raise NotImplementedError


class Slider(Control):
    """A slider over `spread(low, high)` and its starting value."""

    def __init__(
        self, label: str, value: float, low: End, high: End, spread: Callable[..., Sequence[float]]
    ) -> None:
        if not isinstance(value, int | float | np.number):
            raise TypeError(f"the value of {label} must be a number, not {value!r}")
        self._start = self._wish = value
        self._ends, self._spread = (low, high), spread
        self._fitting = False
        self.follows = (*_names_in(low), *_names_in(high))
        self._heading = widgets.HTML()
        self._slider = widgets.IntSlider(readout=False)
        super().__init__(label, [], widgets.VBox([self._heading, self._slider]))
        self._slider.observe(self._slid, "value")
        if not self.follows:
            self.follow({})

    def follow(self, values: Mapping[str, Any]) -> None:
        low, high = (_resolve(end, values) for end in self._ends)
        inside = low <= self._start <= high
        if not inside and not self.options:
            raise ValueError(f"{self.label} starts at {self._start}, outside {low} to {high}")
        if low > high:
            raise ValueError(
                f"{self.label} has no value from {low} to {high}: narrow {self.follows}"
            )
        spread = self._spread(low, high)
        options = sorted({*spread, self._start} if inside else spread)
        if options == self.options:
            return
        # The wish outlives a squeeze: k = 8 comes back when n grows again.
        self.options, self._fitting = options, True
        with self._slider.hold_sync():
            self._slider.max = max(len(options) - 1, 1)
            self._slider.value = self._nearest(self._wish)
        # In the same message as a new value, the browser would miss this.
        self._slider.disabled = len(options) == 1
        self._fitting = False
        self._heading.value = _heading(self.label, self._text())

    def aim(self, value: float, values: Mapping[str, Any]) -> None:
        """Make `value` a stop and go there, or as near as the ends allow."""
        self._start = value
        self.follow(values)
        self._move_to(self._nearest(value))
        self._wish = value

    def _nearest(self, value: float) -> int:
        return min(range(len(self.options)), key=lambda i: abs(self.options[i] - value))

    def _slid(self, _: object) -> None:
        if not self._fitting:
            self._wish = self.value
            self._heading.value = _heading(self.label, self._text())
            self.moved()

    def _index(self) -> int:
        return min(self._slider.value, len(self.options) - 1)

    def _move_to(self, index: int) -> None:
        self._wish = self.options[index]
        self._slider.value = index


class Player(Slider):
    """A scrubber with play and step buttons. It waits for each picture, so it skips none."""

    def __init__(self, *slider: Any, seconds: float) -> None:
        super().__init__(*slider)
        self.seconds = seconds
        self._paused = threading.Event()
        self._paused.set()
        self.button = _button("Play", self._toggle)
        back = _button("‹ Back", lambda: self._step_by_hand(-1))
        forward = _button("Next ›", lambda: self._step_by_hand(1))
        self.widget.children += (widgets.HBox([back, self.button, forward]).add_class("pl-row"),)

    def stop(self) -> None:
        self._paused.set()
        self.button.description = "Play"

    def _step_by_hand(self, by: int) -> None:
        self.stop()
        self._move_to(min(max(self._index() + by, 0), len(self.options) - 1))

    def _toggle(self) -> None:
        if not self._paused.is_set():
            self.stop()
            return
        self._paused = threading.Event()
        self.button.description = "Pause"
        threading.Thread(target=self._play, args=(self._paused,), daemon=True).start()

    def _play(self, paused: threading.Event) -> None:
        while not paused.is_set():
            began = time.monotonic()
            self._move_to((self._index() + 1) % len(self.options))
            self.wait_for_picture()
            if self._index() == len(self.options) - 1 and not paused.is_set():
                self.stop()
            paused.wait(max(self.seconds - (time.monotonic() - began), 0.005))


class Choice(Control):
    """One of a few named values, as buttons or a dropdown."""

    def __init__(self, label: str, named: Mapping[str, Any], value: Any, buttons: bool) -> None:
        self._names = list(named)
        kind = widgets.ToggleButtons if buttons else widgets.Dropdown
        self._selector = kind(options=self._names)
        heading = widgets.HTML(_heading(label, ""))
        super().__init__(label, list(named.values()), widgets.VBox([heading, self._selector]))
        self.set(value)
        self._selector.observe(lambda _: self.moved(), "index")

    def set(self, value: Any) -> None:
        """Choose by name or by value."""
        if isinstance(value, str) and value in self._names:
            self._move_to(self._names.index(value))
        elif same := [i for i, option in enumerate(self.options) if option is value]:
            self._move_to(same[0])  # `==` would fail on arrays
        else:
            super().set(value)

    def _text(self) -> str:
        return self._selector.value

    def _index(self) -> int:
        return self._selector.index

    def _move_to(self, index: int) -> None:
        self._selector.index = index


class Scales(Choice):
    """Linear or logarithmic axes. The figure applies it; the draw function never sees it."""

    def __init__(self, names: Sequence[str], value: str, panels: Sequence[int] | None) -> None:
        super().__init__("axes", {name: name for name in names}, value, buttons=True)
        self._panels = panels

    def apply(self, value: str, panels: Sequence[Axes]) -> None:
        log_x, log_y = value not in ("linear", "log y"), value in ("log y", "log-log")
        for i in range(len(panels)) if self._panels is None else self._panels:
            set_scales(panels[i], log_x, log_y)


class Checkbox(Control):
    def __init__(self, label: str, value: bool) -> None:
        box = widgets.Checkbox(bool(value), description=label, indent=False)
        super().__init__(label, [False, True], box)
        box.observe(lambda _: self.moved(), "value")

    def _text(self) -> str:
        return "yes" if self.value else "no"

    def _index(self) -> int:
        return int(self.widget.value)

    def _move_to(self, index: int) -> None:
        self.widget.value = bool(index)


class Seed(Control):
    """A button that counts upwards, so that any picture can be made again."""

    def __init__(self, value: int) -> None:
        super().__init__("seed", [], _button("", lambda: self.set(self.value + 1)))
        self.set(value)

    def set(self, value: int) -> None:
        if not isinstance(value, int) or value < 0:
            raise ValueError(f"seed must be a whole number from 0 up, not {value!r}")
        self.options = [value, value + 1]
        self.widget.description = f"New seed (now {value})"
        self.moved()

    def _index(self) -> int:
        return 0


def slider(label: str, value: float, low: End, high: End, step: float | None = None) -> Slider:
    """An evenly spaced slider: whole numbers if `value` is an int, else about 50 round steps."""
    if step is not None and step <= 0:
        raise ValueError(f"step must be positive, not {step}")
    step = step or (1 if isinstance(value, int | np.integer) else None)
    return Slider(label, value, low, high, lambda a, b: evenly(a, b, step))


def log_slider(label: str, value: float, low: End, high: End) -> Slider:
    """A slider through 1, 1.5, 2, 3, 5, 7, 10, ...: whole numbers if `value` is an int."""
    return Slider(label, value, low, high, lambda a, b: roundly(a, b, isinstance(value, int)))


def play(
    label: str, value: int, low: End, high: End, step: int = 1, *, seconds: float = 0.3
) -> Player:
    """A scrubber with a play button that advances by `step` every `seconds`."""
    return Player(label, value, low, high, lambda a, b: evenly(a, b, step), seconds=seconds)


def choice(
    label: str,
    options: Sequence[Any] | Mapping[str, Any],
    value: Any = None,
    *,
    buttons: bool | None = None,
) -> Choice:
    """One of `options`, a list or a dictionary from names to values. Short names get buttons."""
    named = options if isinstance(options, Mapping) else {str(o): o for o in options}
    if len(named) < 2:
        raise ValueError(f"options of {label} must hold at least two choices")
    if buttons is None:
        buttons = sum(len(name) + 3 for name in named) <= 30
    return Choice(label, named, next(iter(named)) if value is None else value, buttons)


def checkbox(label: str, value: bool = False) -> Checkbox:
    """A tick box."""
    return Checkbox(label, value)


def axes(value: str = "linear", *, x: str = "T", panels: Sequence[int] | None = None) -> Scales:
    """Buttons for "linear", "log T" (or "log y") and "log-log", on all panels or those listed."""
    return Scales(["linear", value if value == "log y" else f"log {x}", "log-log"], value, panels)


def evenly(low: float, high: float, step: float | None) -> list[float]:
    if step is None:
        rough = (high - low) / 100 or 1
        step = min(roundly(rough, 10 * rough, whole=False, digits=(1, 2, 5))[1:-1], default=rough)
    count = math.ceil((high - low) / step - 1e-9)
    return [*(round(low + i * step, 12) for i in range(count)), high]


def roundly(
    low: float, high: float, whole: bool, digits: Sequence[float] = (1, 1.5, 2, 3, 5, 7)
) -> list[float]:
    if low <= 0:
        raise ValueError(f"low must be positive on a logarithmic slider, not {low}")
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    values = [float(f"{digit}e{decade}") for decade in decades for digit in digits]
    values = [low, *(value for value in values if low < value < high), high]
    return [int(value) for value in values if value == int(value)] if whole else values


def _names_in(end: End) -> tuple[str, ...]:
    if isinstance(end, str):
        return (end,)
    return tuple(inspect.signature(end).parameters) if callable(end) else ()


def _resolve(end: End, values: Mapping[str, Any]) -> float:
    if isinstance(end, str):
        return values[end]
    return end(*(values[name] for name in _names_in(end))) if callable(end) else end


def _heading(label: str, reading: str) -> str:
    """The label, with a closing one-letter symbol in italics, and the reading beside it."""
    words = re.sub(r"(^| )([^\W\d])$", r"\1<i>\2</i>", escape(label))
    return f'<span class="pl-label">{words}</span><b class="pl-reading">{reading}</b>'


def _button(text: str, action: Callable[[], None]) -> widgets.Button:
    button = widgets.Button(description=text)
    button.on_click(lambda _: action())
    return button
