"""What a round tells the learner (§2, §6 and Appendix H)."""

import enum

# What may be read.
WINNER, MAXIMUM, CONTRAST, VALUES = 1, 2, 4, 8
MAXIMUM_BY_COIN = 16


class Channel(enum.Enum):
    """A kind of feedback. The payoff is the maximum under all of them."""

    ALL_VALUES = WINNER | MAXIMUM | CONTRAST | VALUES
    """The reward of every probed arm: the paper's AllProbe."""
    WINNER_AND_MAXIMUM = WINNER | MAXIMUM
    """The largest reward and its label: the paper's BestProbe, or winner feedback."""
    CONTRAST = CONTRAST
    """The second block's maximum minus the first block's."""
    LABEL_ONLY = WINNER
    """The winning label."""
    MAXIMUM_ONLY = MAXIMUM
    """The largest reward."""
    PARTIAL = WINNER | MAXIMUM_BY_COIN
    """The winning label, and with probability rho the maximum."""
    NOTHING = 0
    """No feedback, for a policy that doesn't learn."""

    def __repr__(self) -> str:
        return f"Channel.{self.name}"

    def serves(self, other: "Channel") -> bool:
        """Whether a policy written for `other` finds here all that it reads."""
        offered = self.value | (MAXIMUM_BY_COIN if self.value & MAXIMUM else 0)
        return other.value & ~offered == 0
