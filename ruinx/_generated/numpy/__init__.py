"""Formulas on floats and arrays. Callers silence the floating-point warnings."""
