"""Where a user's own extension finds the declarations and headers of `ruinx.capi`."""

from pathlib import Path


def get_include() -> str:
    """Return the folder to give both to ``cythonize(include_path=)`` and to the C compiler.

    Examples
    --------
    >>> from pathlib import Path
    >>> Path(rx.get_include(), "ruinx", "capi.pxd").is_file()
    True
    """
    return str(Path(__file__).resolve().parents[2])
