"""Claim-size distributions, one a file. ``__init__.pyi`` lists them."""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
