"""Readable NumPy, mpmath, Cython and SymPy source from formulas. Not part of the public API."""
