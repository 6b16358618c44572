"""Numerical solvers for the models with one claim a period."""

from ruinx.settings import Method

METHODS: tuple[Method, ...] = ()
