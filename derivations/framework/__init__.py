"""What a derivation is written with."""

from derivations.framework.checks import DerivationError, confirm, establish, prove, refute
from derivations.framework.topics import generate, publish
from ruinx.symbolic.printers.nodes import Formula, named, plain, special

__all__ = [
    "DerivationError",
    "Formula",
    "confirm",
    "establish",
    "generate",
    "named",
    "plain",
    "prove",
    "publish",
    "refute",
    "special",
]
