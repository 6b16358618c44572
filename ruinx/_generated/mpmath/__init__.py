"""Formulas at any precision. Each takes an mpmath context, then numbers of that context."""
