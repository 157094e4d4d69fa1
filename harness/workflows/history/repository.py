"""The user's git repository, which is only ever read: its commits, and copies of their files."""

import tempfile
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Self

from rngharness.core.checks import expect, require
from rngharness.core.errors import HarnessError
from rngharness.core.units import counted
from rngharness.workflows.git import GitError, git

_DEEPEN = "`git fetch --unshallow` gets the rest, as does `fetch-depth: 0` in GitHub Actions"
# Whatever the user's settings, a copy has every file, runs no hook and writes nothing in .git.
_PLAIN = ("sparseCheckout=false", "splitIndex=false", "fsmonitor=false", "hooksPath=/dev/null")
_SUBMODULE_MODE = "160000"


@dataclass(frozen=True)
class Commit:
    hash: str
    tree: str
    parents: tuple[str, ...]
    # The author's, in seconds since 1970.
    date: int
    title: str

    @property
    def short(self) -> str:
        return self.hash[:8]


@dataclass(frozen=True)
class Line:
    """The commits of a range, oldest first, after the parent of the first if it has one."""

    commits: list[Commit]
    has_base: bool
    notes: list[str]


@dataclass(frozen=True)
class Repository:
    work_tree: Path
    # The .git folder, which linked work trees share.
    git_folder: Path

    @classmethod
    def around(cls, folder: Path) -> Self:
        try:
            top = git(folder, "rev-parse", "--show-toplevel")
            common = git(folder, "rev-parse", "--git-common-dir")
        except GitError as error:
            raise HarnessError(f"history needs the campaign in a git repository: {error}") from None
        return cls(Path(top).resolve(), (folder / common).resolve())

    def line(self, span: str) -> Line:
        is_range = isinstance(span, str) and span.strip() and not span.startswith("-")
        expect("a range", span, "as git spells it, such as main~20..main", is_range)
        try:
            commits = self._log(span)
        except GitError as error:
            raise HarnessError(f"git cannot list {span}: {error}{self._hint(span)}") from None
        require(commits, f"there is no commit in {span}; a range is OLD..NEW, and leaves out OLD")
        joined = all(new.parents[:1] == (old.hash,) for old, new in pairwise(commits))
        require(joined, f"{span} holds more than one branch; give one, as in main..feature")
        notes = []
        merged = int(git(self.work_tree, "rev-list", "--count", span, "--")) - len(commits)
        if merged:
            notes.append(
                f"A merge stands for the commits that it brought in, {merged:,} in all. To look "
                "among those of a merge M, give the range M^..M^2."
            )
        first = commits[0]
        if first.parents:
            return Line([*self._log(first.parents[0], "--max-count=1"), *commits], True, notes)
        header = git(self.work_tree, "cat-file", "commit", first.hash).partition("\n\n")[0]
        if "\nparent " in header:
            notes.append(
                f"{first.short} could not be compared with its parent, as this clone is shallow; "
                f"{_DEEPEN}."
            )
        return Line(commits, False, notes)

    def branch_of(self, commit: Commit) -> str:
        """The branch that is checked out, if its first parents lead there; else the hash."""
        with suppress(GitError):
            name = git(self.work_tree, "symbolic-ref", "--short", "HEAD")
            if commit.hash in git(self.work_tree, "rev-list", "--first-parent", "HEAD", "--"):
                return name
        return commit.hash

    def changed_files(self) -> list[Path]:
        """The tracked files that differ from HEAD."""
        # Without the flag, git would refresh the user's index.
        flags = ["--porcelain", "-z", "--untracked-files=no", "--no-renames"]
        listed = git(self.work_tree, "--no-optional-locks", "status", *flags)
        return [self.work_tree / entry[3:] for entry in listed.split("\0") if entry]

    def copy(self, commit: Commit, target: Path) -> None:
        """Write the files of a commit, and of those of its submodules that this clone has."""
        _copy(self.work_tree, commit.hash, target)

    def _log(self, span: str, *flags: str) -> list[Commit]:
        form = ["--format=%H%x00%T%x00%P%x00%at%x00%s", "--encoding=UTF-8"]
        walk = ["rev-list", "--first-parent", "--reverse"]
        text = git(self.work_tree, *walk, *form, *flags, span, "--")
        records = (line.split("\0") for line in text.split("\n") if "\0" in line)
        return [
            Commit(name, tree, tuple(parents.split()), int(date or 0), title)
            for name, tree, parents, date, title in records
        ]

    def _hint(self, span: str) -> str:
        if git(self.work_tree, "rev-parse", "--is-shallow-repository") == "true":
            return f". This clone is shallow; {_DEEPEN}"
        end = span.rpartition("..")[2] or "HEAD"
        try:
            count = int(git(self.work_tree, "rev-list", "--first-parent", "--count", end, "--"))
        except (GitError, ValueError):
            return ""
        return f". The range {end} is its whole history, of {counted(count, 'commit')}"


def _copy(source: Path, commit: str, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    settings = [word for setting in _PLAIN for word in ("-c", f"core.{setting}")]
    with tempfile.TemporaryDirectory(prefix="rngharness-") as scratch:
        index = {"GIT_INDEX_FILE": str(Path(scratch, "index"))}
        git(source, *settings, "read-tree", commit, variables=index)
        prefix = f"--prefix={target.as_posix()}/"
        git(source, *settings, "checkout-index", "--all", "--force", prefix, variables=index)
    for entry in filter(None, git(source, "ls-tree", "-r", "-z", commit).split("\0")):
        about, _, name = entry.partition("\t")
        mode, _, pinned = about.split()
        if mode == _SUBMODULE_MODE and (source / name / ".git").exists():
            try:
                _copy(source / name, pinned, target / name)
            except GitError as error:
                raise GitError(f"in the submodule {name}, {error}") from None
