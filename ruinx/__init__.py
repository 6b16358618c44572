"""Ruin theory: how likely is an insurer to run out of money, and how much capital prevents it?

The public names are listed in ``__init__.pyi``. Each is imported on first use, so that a program
pays for SymPy, Matplotlib or the file readers only if it calls on them.
"""

import lazy_loader as _lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
