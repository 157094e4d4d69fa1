"""The commits of asv's results in git's order.

asv stores only the author's date, which a rebase or a cherry-pick leaves as it was.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from rngharness.workflows.git import GitError, git

_HASH = re.compile(r"[0-9a-f]{40}|[0-9a-f]{64}")
# The file may have comments, so it is not read as JSON.
_REPO = re.compile(r'^[^/\n]*"repo"\s*:\s*"([^"]+)"', re.MULTILINE)

# Each commit's parents, children first.
Graph = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Order:
    # Oldest first.
    commits: Sequence[str]
    # Whether the last is known to be the latest.
    known: bool = True
    note: str | None = None


def git_order(by_date: Sequence[str], results: Path) -> Order:
    """The order of commits that were measured into the folder `results`."""
    if len(by_date) < 2:
        return Order(by_date)
    for folder in _likely_repositories(results.resolve()):
        with suppress(GitError):
            graph, head = _history(folder, by_date)
            if any(commit in graph for commit in by_date):
                return _order(by_date, graph, head)
    return Order(
        by_date,
        known=False,
        note="The order of the commits is not known, as no git repository that has them was found "
        "around the results or the current folder. They are by author date, which a rebase upsets.",
    )


def _likely_repositories(results: Path) -> Iterator[Path]:
    for folder in (results, *results.parents):
        for settings in (folder / "asv.conf.json", folder / "asv.conf.jsonc"):
            with suppress(OSError):
                if found := _REPO.search(settings.read_text("utf-8", "replace")):
                    yield folder / found[1]
    yield results
    yield Path()


def _history(folder: Path, commits: Sequence[str]) -> tuple[Graph, str]:
    def listed(names: Sequence[str], *flags: str) -> str:
        # A partial clone would otherwise fetch what it lacks.
        command = ["-c", "protocol.allow=never", "rev-list", "--ignore-missing", *flags, "--stdin"]
        return git(folder, *command, given="".join(f"{name}\n" for name in names))

    lines = listed([*filter(_HASH.fullmatch, commits), "HEAD"], "--date-order", "--parents")
    graph = {commit: parents for commit, *parents in map(str.split, lines.splitlines())}
    return graph, listed(["HEAD"], "--max-count=1")


def _order(by_date: Sequence[str], graph: Graph, head: str) -> Order:
    measured = set(by_date)
    present = [commit for commit in reversed(list(graph)) if commit in measured]
    absent = [commit for commit in by_date if commit not in graph]
    superseded = _ancestry([parent for commit in present for parent in graph[commit]], graph)
    tips = [commit for commit in present if commit not in superseded]
    checked_out = _ancestry([head], graph)
    ours = [tip for tip in tips if tip in checked_out] or tips
    line = _ancestry(ours[-1:], graph)
    commits = [*absent, *sorted(present, key=lambda commit: commit in line)]
    # A commit that git lacks may be one that a rebase left behind, or one not yet fetched.
    known = len(ours) == 1 and (not absent or head in measured)
    causes = [f"git does not have {len(absent)} of them"] if absent else []
    causes += [f"they are on {len(tips)} branches"] if len(tips) > 1 else []
    if not causes:
        return Order(commits)
    choice = (
        f"The latest in the branch that is checked out, {commits[-1][:8]}, is put last."
        if known
        else f"That {commits[-1][:8]} is the latest is a guess."
    )
    note = f"The order of the commits is not wholly known: {', and '.join(causes)}. {choice}"
    return Order(commits, known, note)


def _ancestry(commits: Collection[str], graph: Graph) -> set[str]:
    """These commits and all their ancestors."""
    found = set(commits)
    for commit, parents in graph.items():
        if commit in found:
            found.update(parents)
    return found
