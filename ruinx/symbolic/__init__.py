"""Formulas of the families and models, checks of your own, and families made from a formula.

``__init__.pyi`` lists the public names.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
