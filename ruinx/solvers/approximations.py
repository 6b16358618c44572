"""Classical approximations of the ruin probability."""

from ruinx.settings import Method

METHODS: tuple[Method, ...] = ()
