"""Open a stored result."""

import os
from pathlib import Path

from rngharness.core.results.json_file import read_object
from rngharness.core.results.report import Report
from rngharness.core.results.schema import decode
from rngharness.workflows.asv.report import asv_report


def load(path: str | os.PathLike[str]) -> Report:
    """Open a stored result. Nothing in the file is ever run.

    Parameters
    ----------
    path : str or path
        A result saved as JSON by this or any earlier release; or one of asv's result files, or
        their folder, whose commits are put in git's order.

    Returns
    -------
    Report

    Raises
    ------
    HarnessError
        If the file cannot be read, is damaged or is from a newer release.

    Examples
    --------
    >>> import rngharness as rh
    >>> rh.certify("randu", seed=1).save("randu.json")
    >>> rh.load("randu.json").verdict
    'fail'
    """
    if not Path(path).is_dir():
        data = read_object(path)
        if "schema" in data or "commit_hash" not in data:
            return decode(data, path)
    return asv_report(Path(path))
