"""Closed forms, in floating point and to any number of digits."""

from ruinx.settings import Method

METHODS: tuple[Method, ...] = ()
