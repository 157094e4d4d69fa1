"""A campaign at each commit of a range, and which commit made what worse."""

import os
import re
import shlex
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rngharness.core.checks import check_level, check_threshold, expect, integer, require
from rngharness.core.defaults import DEFAULT_THRESHOLD
from rngharness.core.errors import HarnessError
from rngharness.core.results.report import Report
from rngharness.core.results.reproduction import Reproduction
from rngharness.core.results.stopping import deliver
from rngharness.core.units import parse_seconds
from rngharness.engine.plan import Progress
from rngharness.workflows.asv.folder import AsvFolder
from rngharness.workflows.campaign.campaign_file import read_campaign
from rngharness.workflows.campaign.planning import Overrides
from rngharness.workflows.history.checkout import Project
from rngharness.workflows.history.export import export
from rngharness.workflows.history.records import Records
from rngharness.workflows.history.repository import Repository
from rngharness.workflows.history.scan import CommitScan
from rngharness.workflows.history.summary import summarise


def history(
    campaign: str | os.PathLike[str],
    range: str,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    level: str | None = None,
    jobs: int | None = None,
    timeout: float | str | None = None,
    results: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Report:
    """Time and judge a campaign's subjects at each commit, and say which made what worse.

    Parameters
    ----------
    campaign : str or path
        A TOML file in a git repository. It is used as it is now, on each commit's files.
    range : str
        The commits, as git spells them: "main~20..main", or "HEAD" for all.
    threshold : float, default 1.5
        How many times slower counts as a regression.
    level : {"quick", "standard", "deep"}, optional
        How much of each subject to test, in place of the campaign's own setting.
    jobs : int, optional
        How many jobs to judge at a time; 1 by default. Timing is always done alone.
    timeout : float or str, optional
        End a build or a job after this many seconds, or after a time such as "10m".
    results : str or path, optional
        The folder in which results are kept for later calls and for asv; by default
        ``.git/rngharness``.
    progress : callable, optional
        Called as ``progress(done, total, unit)`` during the run.

    Returns
    -------
    Report
        The verdict "fail" means a regression. `regressed` holds the hashes of the commits to
        blame, `findings` what each did, and `rows` the figures of each subject at each commit.

    Raises
    ------
    HarnessError
        If the campaign or the range is refused. A commit that cannot be built or run goes into
        the report.
    KeyboardInterrupt
        On Ctrl-C, with the results so far as its `report`.

    Examples
    --------
    >>> import pathlib, subprocess
    >>> import rngharness as rh
    >>> def git(words):
    ...     subprocess.run(f"git -c user.name=A -c user.email=a@b {words}".split(), check=True)
    >>> git("init -q")
    >>> for power in (1, 2):
    ...     _ = pathlib.Path("mine.py").write_text(f"f = lambda rng, n: rng.random(n) ** {power}")
    ...     git("add mine.py")
    ...     git(f"commit -q -m power{power}")
    >>> entry = '{subject = "mine.py:f", dist = "uniform", draws = 10000}'
    >>> _ = pathlib.Path("campaign.toml").write_text(f"validate = [{entry}]")
    >>> [(row["title"], row["verdict"]) for row in rh.history("campaign.toml", "HEAD").rows]
    [('power1', 'pass'), ('power2', 'fail')]
    """
    began = time.perf_counter()
    check_threshold(threshold)
    workers = 1 if jobs is None else integer("jobs", jobs, least=1)
    overrides = Overrides(
        level=None if level is None else check_level(level),
        timeout=None if timeout is None else parse_seconds(timeout),
    )
    project = _project(campaign, overrides)
    line = project.repository.line(range)
    folder = AsvFolder(_folder(project, results))
    store = Records(folder.path / "records", project)
    scan = CommitScan(project, line.commits, store, threshold, workers, progress)
    obstacle: HarnessError | KeyboardInterrupt | None = None
    try:
        scan.carry_out()
        export(folder, project.repository, line.commits, scan.records)
    except (HarnessError, KeyboardInterrupt) as error:
        obstacle = error

    name = f"{project.campaign.name} over {range}"
    report = summarise(name, line, scan, threshold, finished=obstacle is None)
    given = None if threshold == DEFAULT_THRESHOLD else threshold
    # By their hashes, as the names in the range will move on.
    span = "..".join(c.short for c in line.commits[:1] * line.has_base + line.commits[-1:])
    report = replace(
        report,
        notes=[*report.notes, *_notes(project, folder, report)],
        details={**report.details, "interrupted": isinstance(obstacle, KeyboardInterrupt)},
        seconds=time.perf_counter() - began,
    )
    call = Reproduction.of_call(
        "history", campaign, span, level=level, timeout=timeout, threshold=given
    )
    return deliver(call.added_to(report), obstacle)


def _project(campaign: str | os.PathLike[str], overrides: Overrides) -> Project:
    described = read_campaign(campaign)
    require(described.entries, f"{campaign} names no subject; add [[certify]] or [[validate]]")
    project = Project(Repository.around(described.folder), described, overrides)
    project.check_paths()
    return project


def _folder(project: Project, results: str | os.PathLike[str] | None) -> Path:
    """Each campaign has its own, so that nothing of the user's is ever overwritten."""
    expect("results", results, "a folder", isinstance(results, str | os.PathLike | None))
    top = project.repository.git_folder / "rngharness" if results is None else Path(results)
    name = re.sub(r"\W+", "-", (project.subfolder / project.campaign.name).as_posix())
    return top.absolute() / f"history-{name.strip('-').removesuffix('-toml')}"


def _notes(project: Project, folder: AsvFolder, report: Report) -> Iterator[str]:
    campaign = project.campaign.folder / project.campaign.name
    if changed := [file for file in project.repository.changed_files() if file != campaign]:
        others = f" and {len(changed) - 1:,} more" if changed[1:] else ""
        yield f"Changes that are not committed were left out: {changed[0].name}{others}."
    if report.reused:
        yield f"The results of {report.reused:,} of the commits are from an earlier run."
    if folder.settings.exists():
        settings, here = folder.settings, Path.cwd()
        shown = settings.relative_to(here) if settings.is_relative_to(here) else settings
        yield f"For the site of asv: asv publish --config {shlex.quote(str(shown))}"
