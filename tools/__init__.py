"""Tools for the authors of lessons. Run them from the top of the checkout."""
