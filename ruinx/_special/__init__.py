"""Floating-point kernels that generated code calls where SciPy has none, or loses the far tail.

``ruinx.symbolic.printers.special`` defines what each one means. All of them pass through 0 and
infinity on purpose, so callers silence NumPy's floating-point warnings.
"""

from typing import Any, TypeAlias

# A float, an array of floats or an mpmath number: formulas treat them alike.
Real: TypeAlias = Any
