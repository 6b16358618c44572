"""Formulas as SymPy expressions, in their textbook form."""
