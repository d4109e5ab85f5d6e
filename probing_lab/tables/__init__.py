"""Your own data: a table of rounds by arms, and the explicit step from its numbers to rewards."""
