"""``python -m ruinx`` is the ``ruinx`` command."""

from ruinx.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
