"""The controls that the lessons share, with the same label and spacing everywhere."""

from ._controls import End, Seed, Slider, evenly, log_slider, roundly, slider


class Runs(Slider):
    """The number of runs. The figure draws `first` of them at once, then more."""

    def __init__(self, value: int, low: int, high: int, first: int) -> None:
        super().__init__("runs", value, low, high, lambda a, b: roundly(a, b, True, (1, 2, 5)))
        self.first = first


def n(
    value: int = 10, low: int | None = None, high: int | None = None, *, powers: bool = False
) -> Slider:
    """The number of arms: 3 to 64, or the powers of two from 4 to 512."""
    if powers:
        return Slider("arms n", value, low or 4, high or 512, _powers_of_two)
    return slider("arms n", value, low or 3, high or 64)


def k(value: int = 2, low: int = 2, *, up_to_n: bool = False, powers: bool = False) -> Slider:
    """The probes a round, following the argument `n`: up to n − 1, or up to n."""
    spread = _powers_of_two if powers else lambda a, b: evenly(a, b, 1)
    return Slider("probes k", value, low, lambda n: n if up_to_n else n - 1, spread)


def T(value: int = 2000, low: End = 10, high: End = 100_000) -> Slider:
    """The horizon, in round numbers on a logarithmic scale."""
    return log_slider("rounds T", int(value), low, high)


def rho(value: float = 1.0, low: float = 0.05) -> Slider:
    """The probability that the maximum is revealed, in steps of 0.05. `low` may be 0."""
    if not 0 <= low <= 1:
        raise ValueError(f"low must be a probability, not {low}")
    return slider("reveal probability ρ", float(value), float(low), 1.0, step=0.05)


def runs(value: int = 200, low: int = 2, high: int = 1000, *, first: int | None = None) -> Runs:
    """The number of runs. After a move, `first` runs are drawn at once, and then more."""
    return Runs(value, low, high, first or min(8, max(low, value // 4)))


def seed(value: int = 0) -> Seed:
    """A button for new random numbers."""
    return Seed(value)


def _powers_of_two(low: int, high: int) -> list[int]:
    return [low, *(2**i for i in range(int(high).bit_length()) if low < 2**i < high), high]
