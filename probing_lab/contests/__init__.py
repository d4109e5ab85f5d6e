"""Policies put to the test: against an adversary, and against each other."""
