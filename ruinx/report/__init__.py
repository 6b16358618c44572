"""The study as one page that can be printed, filed and audited."""

import os
from collections.abc import Callable
from pathlib import Path

from ruinx import parallel
from ruinx.analysis.study import Analysis
from ruinx.errors import ArgumentError
from ruinx.io.saving import check_target, write_whole
from ruinx.report.page import render

__all__ = ["write_report"]


def write_report(
    analysis: Analysis,
    path: str | os.PathLike[str],
    *,
    progress: Callable[[str], None] | None = None,
    workers: int | None = None,
) -> Path:
    """Write a study as one HTML page that needs no other file and no network.

    Beyond the study's own tables, it solves the fitted capital under other fits, bootstraps it, and
    checks the headline by simulation. If anything fails, an earlier file at `path` stays whole.

    Parameters
    ----------
    analysis
        What `analyze` returned.
    path
        The file to write, which must not be the claims file.
    progress
        Called with a few words before each step.
    workers
        As for `analyze`.

    Returns
    -------
    Path
        The file written.

    See Also
    --------
    analyze : the study.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> amounts = np.random.default_rng(1).exponential(100, 500)
    >>> study = rx.analyze(amounts, claims_per_year=20, family="exponential", horizon=None)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     page = rx.write_report(study, pathlib.Path(folder, "report.html")).read_text("utf-8")
    >>> "keeps the probability of ruin at any time at or below 0.5%" in page
    True
    """
    if not isinstance(analysis, Analysis):
        raise ArgumentError(
            f"analysis must come from analyze(), not be a {type(analysis).__name__}"
        )
    target = check_target(path, analysis.claims)
    with parallel.using(workers):
        write_whole(target, render(analysis._results, progress or (lambda step: None)))
    return target
