"""Playing policies against environments, and reading what happened."""
