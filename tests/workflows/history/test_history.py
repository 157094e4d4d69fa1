"""One real history, on a clock that the sampler itself moves."""

import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

import rngharness as rh
from rngharness.workflows.history import scan
from tests.workflows.repository import Repository

CAMPAIGN = """
[[validate]]
subject = "sampler.py:draw"
dist = "uniform"
draws = 20000
"""
SAMPLER = """
from project import settings
from rngharness.workflows.history import timers

NOW = timers.__dict__.setdefault("NOW", [0.0])
timers._CLOCKS.update(thread=lambda: NOW[0], wall=lambda: NOW[0])

def draw(rng, size):
    NOW[0] += size * settings.NANOSECONDS * 1e-9
    return rng.random((size, settings.UNIFORMS)).max(axis=1)
"""
SETTINGS = "src/project/settings.py"


def settings(nanoseconds, uniforms):
    return {SETTINGS: f"NANOSECONDS, UNIFORMS = {nanoseconds}, {uniforms}"}


def state_of(repository):
    questions = [("status", "--porcelain", "--ignored"), ("for-each-ref",), ("worktree", "list")]
    return [repository.git(*words) for words in [*questions, ("diff",), ("diff", "--cached")]]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """The campaign is in a subfolder and uncommitted, and the work tree is dirty and importable."""
    repository = Repository(tmp_path_factory.mktemp("history") / "my project")
    start = {"the checks/sampler.py": SAMPLER, "src/project/__init__.py": ""}
    commits = [
        repository.commit(start | settings(10, 1), day=9),
        repository.commit(settings(20, 1), day=3),
        repository.commit({SETTINGS: "def"}, day=7),
        repository.commit(settings(20, 2), day=1),
    ]
    campaign = repository.write("the checks/campaign.toml", CAMPAIGN)
    repository.write(SETTINGS, "raise SystemExit('this is the work tree')")
    before = state_of(repository)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(repository.path / "src")
        report = rh.history(campaign, "main~3..main")
    return SimpleNamespace(**locals())


def test_each_fault_is_laid_at_its_commit(project):
    report, commits = project.report, project.commits
    found = [(one.kind, one.facts["commit"], one.facts["compared_with"]) for one in report.findings]
    assert found == [
        ("time", commits[1], commits[0]),
        ("verdict", commits[3], commits[1]),
        ("uniforms", commits[3], commits[1]),
    ]
    assert (report.verdict, report.regressed) == ("fail", [commits[1], commits[3]])
    assert "2.0 times the time: 20 ns, where it took 10 ns" in report.findings[0].text
    assert f"One of the commits {commits[2][:8]} to {commits[3][:8]}" in report.findings[1].text
    assert all(commit[:8] in report.reason for commit in commits[1:])


def test_the_rows_are_in_the_order_of_git(project):
    rows = project.report.rows
    assert [row["commit"] for row in rows] == project.commits
    assert [row["verdict"] for row in rows] == ["pass", "pass", None, "fail"]
    assert [row["ns_per_variate"] for row in rows] == pytest.approx([10, 20, None, 20])
    assert [row["uniforms_per_variate"] for row in rows] == pytest.approx([1, 1, None, 2])
    assert "SyntaxError" in rows[2]["error"]


def test_the_work_tree_and_the_branches_are_left_alone(project):
    assert state_of(project.repository) == project.before
    assert any("not committed were left out: settings.py." in n for n in project.report.notes)


def test_a_second_run_measures_nothing_and_gives_every_format(project, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "measure", None)
    monkeypatch.setattr(scan, "replicate", None)
    files = [tmp_path / f"history.{kind}" for kind in ("json", "html", "md", "xml", "csv")]
    ran = cli("history", project.campaign, "HEAD", *(f"--out={file}" for file in files))
    assert ran.status == 1
    assert rh.load(files[0]).findings == project.report.findings
    assert all(project.commits[1][:8] in file.read_text() for file in files)
    assert cli("history", project.campaign, "HEAD~3..HEAD~2", "--threshold", 4).status == 0


def test_asv_publishes_the_results_and_diff_reads_them(project):
    folder = project.repository.path / ".git/rngharness/history-the-checks-campaign"
    command = [sys.executable, "-m", "asv", "publish", "--config", folder / "asv.conf.json"]
    subprocess.run(command, check=True, capture_output=True)
    (graph,) = folder.glob("html/graphs/arch-*/**/Samplers.time_per_variate.json")
    seconds = [values and values[0] for _, values in json.loads(graph.read_text())]
    assert seconds == pytest.approx([10e-9, 20e-9, None, 20e-9])
    (first,) = folder.glob(f"results/*/{project.commits[0][:8]}-*.json")
    assert [found.kind for found in rh.diff(first, folder / "results").findings] == [
        "time",
        "uniforms",
    ]


def test_a_subject_that_a_commit_lacks_or_takes_from_the_work_tree_costs_only_itself(tmp_path, cli):
    repository = Repository(tmp_path)
    leak = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); from real import make"
    repository.commit({"leak.py": leak, "real.py": "from numpy.random import PCG64 as make"})
    entry = 'subject = ["new.py:make", "leak.py:make"], bytes = "64KiB", test = "frequency"'
    campaign = repository.write("campaign.toml", f"certify = [{{{entry}}}]")
    ran = cli("history", campaign, "HEAD", "--json")
    assert (ran.status, ran.json["verdict"]) == (2, "inconclusive")
    assert "there is no file new.py. Only committed files are used" in ran.err
    assert "real.py was imported from the work tree" in ran.out


def test_no_note_clears_a_sampler_at_the_commit_that_is_blamed(tmp_path):
    repository = Repository(tmp_path)
    for bias in (0, 0.5):
        source = f"def draw(rng, size, weight): return rng.random(size) ** (1 + {bias} * weight)"
        last = repository.commit({"own.py": source})
    entry = 'subject = "own.py:draw"\ngrid = { weight = [1, 1e-6] }\nstream_may_change = true\n'
    campaign = repository.write("c.toml", f'[[validate]]\n{entry}dist = "uniform"\ndraws = 5000')
    report = rh.history(campaign, "HEAD", threshold=1000)
    assert (report.regressed, len(report.findings)) == ([last], 1)
    assert not any(note.startswith("No regression") for note in report.notes)
