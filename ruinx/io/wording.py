"""Pieces of the messages that the reader and the study share."""

import unicodedata

_LONGEST_QUOTE = 60


def option(name: str, value: str | None = None) -> str:
    """Name an option as both the command line and Python spell it."""
    flag = "--" + name.replace("_", "-")
    if value is None:
        return f"{flag} ({name}= in Python)"
    return f"{flag} {value} ({name}={value!r} in Python)"


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey or that reorder a line."""
    if text.isprintable():
        return text
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cf", "Cs", "Zl", "Zp") else c
        for c in text
    )


def quoted(text: str) -> str:
    """Quote a user's text for a message of one line."""
    text = text.strip()
    return f"'{printable(text[:_LONGEST_QUOTE])}{'...' * (len(text) > _LONGEST_QUOTE)}'"


def counted(count: int, noun: str) -> str:
    """Return '1 row' or '2,000 rows'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
