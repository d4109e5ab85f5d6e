"""What the four dashboards are built from. Not public: any name here may change in any release."""

from ._board import Dashboard, Scene
from ._controls import among, several, slots
from ._guarantees import guarantee, obstacle
from ._pace import Pace, seconds_a_round
from ._report import Report, Row, number

__all__ = [
    "Dashboard",
    "Pace",
    "Report",
    "Row",
    "Scene",
    "among",
    "guarantee",
    "number",
    "obstacle",
    "seconds_a_round",
    "several",
    "slots",
]
