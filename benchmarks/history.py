"""What a commit adds to the cost of `history`, and how often a commit is blamed for time.

python -m benchmarks.history cost [--commits 5] [--repeats 3] [--language python|c]
python -m benchmarks.history blame [--repeats 20] [--language python|c] [--slower]

`cost` compares a run that has one new commit with a commit's share of the first run. `blame` makes
a new history of two commits each time. They differ in a comment, or with --slower the second does
its work twice.
"""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "examples"
SOURCES = {"python": "simulation.py", "c": "generator.c"}
COMMENTS = {"python": "# a comment\n", "c": "/* a comment */\n"}
CAMPAIGNS = {
    "python": """
        validate = [{subject = "simulation.py:service_times", dist = "gamma(a=3)", level = "quick"}]
    """,
    "c": """
        build = "cc -O2 -o generator generator.c"
        certify = [{subject = "exec:./generator {seed}", format = "u64", bytes = "1MiB"}]
    """,
}
# Each leaves the stream as it was. A program's time includes its writes, so it needs more mixing.
TWICE = {
    "python": (
        "    return rng.standard",
        "    SPARE.standard_exponential((size, stages)).sum(axis=1)\n    return rng.standard",
        "SPARE = np.random.default_rng(0)\n",
    ),
    "c": (
        "block[i] = mix(state);",
        "volatile uint64_t spare = mix(mix(mix(state))); (void) spare; block[i] = mix(state);",
        "",
    ),
}


class Project:
    def __init__(self, folder: Path, language: str) -> None:
        self._folder, self._language = folder, language
        self._source = Path(shutil.copy(EXAMPLES / SOURCES[language], folder))
        (folder / "campaign.toml").write_text(CAMPAIGNS[language])
        self._git("init")
        self.commit()

    def commit(self, slower: bool = False) -> None:
        text = self._source.read_text() + COMMENTS[self._language]
        if slower:
            old, new, ending = TWICE[self._language]
            text = text.replace(old, new) + ending
        self._source.write_text(text)
        self._git("add", ".")
        self._git("commit", "--message=A change")

    def history(self, results: str) -> tuple[float, dict]:
        """The seconds that the command takes, and its result."""
        command = [sys.executable, "-P", "-m", "rngharness", "history", "campaign.toml", "HEAD"]
        command += ["--json", "--results", f".git/{results}"]
        began = time.perf_counter()
        ran = subprocess.run(command, cwd=self._folder, capture_output=True, text=True)
        if ran.returncode > 1:
            raise SystemExit(ran.stdout[:500] + ran.stderr)
        return time.perf_counter() - began, json.loads(ran.stdout)

    def _git(self, *words: str) -> None:
        settings = ["-c", "user.name=A", "-c", "user.email=a@example.invalid"]
        command = ["git", *settings, "-c", "commit.gpgsign=false", *words]
        subprocess.run(command, cwd=self._folder, capture_output=True, check=True)


def cost(project: Project, commits: int, repeats: int) -> None:
    project.commit()
    project.history("warm")  # compiles the kernels
    for _ in range(commits - 2):
        project.commit()
    first, _ = project.history("kept")
    again, _ = project.history("kept")
    added = []
    for _ in range(repeats):
        project.commit()
        added.append(project.history("kept")[0])
    print(f"{f'{commits} commits':22} {first:6.1f} s")
    print(f"{'the same again':22} {again:6.1f} s")
    print(f"{'one more commit':22} {', '.join(f'{seconds:6.1f} s' for seconds in added)}")
    for name, fixed in (("ratio", 0), ("ratio without start-up", again)):
        ratio = (statistics.median(added) - fixed) / ((first - fixed) / commits)
        print(f"{name:22} {ratio:6.2f}")


def blame(project: Project, repeats: int, slower: bool) -> None:
    project.commit(slower)
    blamed = timed_again = 0
    for run in range(repeats):
        _, result = project.history(f"run{run}")
        blamed += bool(result["regressed"])
        timed_again += bool(result["rematches"])
        old, new = result["rows"]
        ratio, drift = (new[key] / old[key] for key in ("ns_per_variate", "control_ns"))
        print(f"at first {ratio:.2f}, control {drift:.2f}: {result['reason']}", flush=True)
    print(f"of {repeats} runs, {timed_again} timed the commits again and {blamed} blamed one")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("question", choices=["cost", "blame"])
    parser.add_argument("--language", choices=SOURCES, default="python")
    parser.add_argument("--commits", type=int, default=5)
    parser.add_argument("--repeats", type=int)
    parser.add_argument("--slower", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        project = Project(Path(folder), arguments.language)
        if arguments.question == "cost":
            cost(project, arguments.commits, arguments.repeats or 3)
        else:
            blame(project, arguments.repeats or 20, arguments.slower)


if __name__ == "__main__":
    main()
