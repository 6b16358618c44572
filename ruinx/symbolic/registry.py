"""The families that `symbolic.family` has made in this process, for `parse` to find by name."""

from typing import Any

FAMILIES: dict[str, Any] = {}
