"""What the four dashboards are built from. Not public: any name here may change in any release."""

from ._board import Dashboard, Scene
from ._controls import among, several, slots
from ._guarantees import guarantee, obstacle
from ._hand import Hand
from ._pace import Pace, seconds_a_run
from ._report import Report, Row, number
from ._upload import Uploader

__all__ = [
    "Dashboard",
    "Hand",
    "Pace",
    "Report",
    "Row",
    "Scene",
    "Uploader",
    "among",
    "guarantee",
    "number",
    "obstacle",
    "seconds_a_run",
    "several",
    "slots",
]
