"""The probing game. A policy is a loop over these calls:

    while running(game):
        probe(game, (0, 1))
        ... winner(game), maximum(game) ...

They refuse an illegal action, and a read that the policy's channel doesn't give.
"""

from probing_lab.game.calls import contrast, maximum, probe, revealed, running, value, winner
from probing_lab.game.notes import note
from probing_lab.game.state import Game

__all__ = ["Game", "contrast", "maximum", "note", "probe", "revealed", "running", "value", "winner"]
