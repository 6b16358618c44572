"""Deterministic methods for ruin and capital, one a file."""
