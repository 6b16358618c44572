"""The one grammar for users' text: numbers, names, arithmetic, comparisons, lists and calls.

It only builds a tree. What a name means is up to the reader of that tree, which looks it up in a
table of its own, so no text is ever run.
"""

import difflib
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NoReturn

from ruinx.errors import ParseError

MAX_DEPTH = 40
MAX_DIGITS = 1000
MAX_EXPONENT = 1000

_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"""(?P<number>(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>{_NAME}(?:\.{_NAME})*)
    |(?P<string>'\w*'|"\w*")
    |(?P<mark>\*\*|<=|>=|[-+*/^()\[\],=<>&|])
    |(?P<space>\s+)
    |(?P<other>.)""",
    re.VERBOSE,
)
# What a formula pasted from a paper has in place of the keyboard's signs.
_TYPESET = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="})
_COMPARISONS = ("<", "<=", ">", ">=")

Kind = Literal["number", "name", "string", "list", "call", "keyword", "power", "negative", "chain"]


@dataclass(frozen=True)
class Node:
    """A part of an expression.

    `text` is the literal, or the name of a call or a keyword. A "chain" is operands of one
    precedence with `operators` between them, kept flat so that a long sum is not a deep one.
    """

    kind: Kind
    text: str = ""
    parts: tuple["Node", ...] = ()
    operators: tuple[str, ...] = ()

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def read(text: object, max_length: int) -> Node:
    """Return the tree of an expression, or raise a ParseError that says where it goes wrong."""
    if not isinstance(text, str):
        raise ParseError(f"an expression must be text, not {type(text).__name__}")
    if len(text) > max_length:
        raise ParseError(f"the text has {len(text):,} characters, and the limit is {max_length:,}")
    if not text.strip():
        raise ParseError("the text is empty")
    return _Reader(text.translate(_TYPESET)).whole()


def decimal(text: str) -> Fraction:
    """Return the exact value of a number's text."""
    mantissa, _, exponent = text.lower().replace("_", "").partition("e")
    if len(text) > MAX_DIGITS:
        raise ParseError(f"a number may have at most {MAX_DIGITS} digits")
    require_exponent(int(exponent or 0))
    return Fraction(mantissa) * Fraction(10) ** int(exponent or 0)


def require_exponent(exponent: float | Fraction) -> None:
    if exponent > MAX_EXPONENT or exponent < -MAX_EXPONENT:
        raise ParseError(f"an exponent is too large: the limit is {MAX_EXPONENT}")


def require_size(bits: float) -> None:
    """Refuse an exact number that would take this many bits."""
    if bits > 7 * MAX_DIGITS:
        raise ParseError(f"a number in the text grows too large: past {2 * MAX_DIGITS} digits")


def is_name(text: object) -> bool:
    return isinstance(text, str) and text.isidentifier() and bool(re.fullmatch(_NAME, text))


def unknown(what: str, name: str, known: Iterable[str]) -> ParseError:
    """Return the error for a name that is not in a table, with the nearest one or with all."""
    names = {candidate.lower(): candidate for candidate in known}
    close = difflib.get_close_matches(name[:60].lower(), names, 1, cutoff=0.75)
    hint = f"did you mean {names[close[0]]}?" if close else f"use {', '.join(names.values())}"
    return ParseError(f"unknown {what} {_shown(name)}" + (f": {hint}" if names else ""))


def _shown(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


class _Reader:
    """Recursive descent, with Python's precedence but for & and |, which bind least."""

    def __init__(self, text: str) -> None:
        found = (match for match in _TOKEN.finditer(text) if match.lastgroup != "space")
        self.tokens = [(match.lastgroup, match.group(), match.start()) for match in found]
        self.tokens.append(("end", "", len(text)))
        self.at = self.depth = 0

    def whole(self) -> Node:
        tree = self.expression()
        if self.tokens[self.at][0] != "end":
            self.fail()
        return tree

    def take(self, *marks: str) -> str:
        """Step over the next token and return it, if it is one of these."""
        kind, text, _ = self.tokens[self.at]
        if kind != "mark" or text not in marks:
            return ""
        self.at += 1
        return text

    def fail(self, missing: str = "") -> NoReturn:
        kind, text, position = self.tokens[self.at]
        if kind == "end":
            raise ParseError(f"the text ends too soon{missing and f': a {missing!r} is missing'}")
        before = self.tokens[self.at - 1] if self.at else ("mark", "", 0)
        hint = ""
        if (kind in ("name", "number") or text == "(") and (
            before[0] != "mark" or before[1] == ")"
        ):
            hint = ": is a * or a comma missing?"
        raise ParseError(f"unexpected {_shown(text)} at character {position + 1}{hint}")

    def chain(self, operand: Callable[[], Node], *marks: str) -> Node:
        parts, operators = [operand()], []
        while mark := self.take(*marks):
            operators.append(mark)
            parts.append(operand())
        return Node("chain", "", tuple(parts), tuple(operators)) if operators else parts[0]

    def expression(self) -> Node:
        return self.chain(lambda: self.chain(self.comparison, "&"), "|")

    def comparison(self) -> Node:
        return self.chain(lambda: self.chain(self.product, "+", "-"), *_COMPARISONS)

    def product(self) -> Node:
        return self.chain(self.signed, "*", "/")

    def signed(self) -> Node:
        # Every kind of nesting passes through here.
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise ParseError(f"the text is nested too deeply: the limit is {MAX_DEPTH} levels")
        if sign := self.take("-", "+"):
            node = Node("negative", "", (self.signed(),)) if sign == "-" else self.signed()
        else:
            node = self.atom()
            if self.take("**", "^"):
                node = Node("power", "", (node, self.signed()))
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if self.take("["):
            return Node("list", "", self.items("]", self.expression))
        if self.take("("):
            items = self.items(")", self.expression)
            grouped = len(items) == 1 and self.tokens[self.at - 2][1] != ","
            return items[0] if grouped else Node("list", "", items)
        kind, text, _ = self.tokens[self.at]
        if kind not in ("number", "name", "string"):
            self.fail()
        self.at += 1
        if kind == "name":
            called = self.take("(")
            return (
                Node("call", text, self.items(")", self.argument)) if called else Node("name", text)
            )
        return Node("number", text) if kind == "number" else Node("string", text[1:-1])

    def argument(self) -> Node:
        kind, text, _ = self.tokens[self.at]
        if kind == "name" and self.tokens[self.at + 1][1] == "=":
            self.at += 2
            return Node("keyword", text, (self.expression(),))
        return self.expression()

    def items(self, closing: str, item: Callable[[], Node]) -> tuple[Node, ...]:
        parts = []
        while not self.take(closing):
            parts.append(item())
            if not self.take(",") and self.tokens[self.at][1] != closing:
                self.fail(closing)
        return tuple(parts)
