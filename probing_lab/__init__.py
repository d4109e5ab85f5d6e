"""Bandits with probing."""
