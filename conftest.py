"""Fixtures shared by the tests, the docstrings and the manual."""

import numpy as np
import pytest
from hypothesis import settings

import ruinx as rx
from tests.support import installed_wheel  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _names_for_examples(doctest_namespace):
    doctest_namespace.update(np=np, rx=rx)
