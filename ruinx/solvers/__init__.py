"""Deterministic methods for ruin and capital: closed forms, numerics and approximations."""
