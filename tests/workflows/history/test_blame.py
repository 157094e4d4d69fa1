"""What is measured and what is blamed. Each commit's file says what measuring it would find."""

import json
import random
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

import rngharness as rh
from rngharness.workflows.history import paired_timing, scan
from rngharness.workflows.history.records import Record
from tests.workflows.repository import Repository

CAMPAIGN = 'certify = [{subject = "mine.py:make"}]'


class Project:
    def __init__(self, path):
        self.repository = Repository(path)
        self.campaign = self.repository.write("campaign.toml", CAMPAIGN)
        self.commits, self.facts, self.measured, self.replicates = [], {}, [], 0
        # What holds for every commit, as a compiler would.
        self.machine = {}

    def add(self, *commits):
        for facts in commits:
            name = self.repository.commit({"facts": json.dumps([len(self.commits), facts])})
            self.commits.append(name)
            self.facts[name] = {"verdict": "pass", "stream": "a", "time": 1, "load": 1} | facts

    def history(self, span="HEAD", **options):
        self.measured, self.replicates = [], 0
        return rh.history(self.campaign, span, **options)

    def blamed(self, span="HEAD"):
        findings = self.history(span).findings
        return [(one.kind, self.commits.index(one.facts["commit"])) for one in findings]

    def measure(self, project, commit, run, resume, workers):
        facts = self.facts[commit.hash] | self.machine
        if facts.get("interrupt"):
            raise KeyboardInterrupt
        self.measured.append(self.commits.index(commit.hash))
        if facts.get("unbuilt"):
            return Record([run], unbuilt="the build failed")
        details = {"case": "mine", "fingerprint": facts["stream"]}
        job = rh.Report("certify", facts["verdict"], "", {"name": "mine"}, details=details)
        judged = rh.Report("run", facts["verdict"], "", {"name": ""}, reports=[job])
        times = [facts["time"] * facts["load"] for _ in range(12)]
        return Record([run], judged, times={"mine": times}, control=[1.0] * 12)

    def replicate(self, sides, cases):
        self.replicates += 1
        times = [self.facts[side.commit.hash]["time"] for side in sides]
        return {"mine": [times for _ in range(paired_timing.ROUNDS)]}


@pytest.fixture
def project(tmp_path, monkeypatch):
    made = Project(tmp_path)
    monkeypatch.setattr(scan, "measure", made.measure)
    monkeypatch.setattr(scan, "replicate", made.replicate)
    monkeypatch.setattr(
        scan.Project, "checked_out", lambda _, commit: nullcontext(SimpleNamespace(commit=commit))
    )
    return made


UNBUILT = {"unbuilt": True}


@pytest.mark.parametrize(
    ("commits", "blamed"),
    [
        ([{}, {}, {}], []),
        ([{}, {"load": 3}, {}], []),
        ([{}, {"time": 1.4}], []),
        ([{"time": 2}, {}], []),
        ([{}, {"time": 2}, {}], [("time", 1)]),
        # A parent that was measured in a busy spell does not hide its child.
        ([{}, {"load": 2}, {"time": 2}], [("time", 2)]),
        ([{}, {"stream": "b"}, {"stream": "b"}], [("stream", 1)]),
        ([{}, {"stream": "b", "verdict": "fail"}, {"stream": "c"}], [("verdict", 1)]),
        ([{"verdict": "fail"}, {"verdict": "fail"}], []),
        ([UNBUILT, {}, UNBUILT, {}], []),
        ([{}, UNBUILT, {"time": 2}], [("time", 2)]),
        ([{}, {}, UNBUILT, UNBUILT], [("error", 2)]),
    ],
)
def test_who_is_blamed(project, commits, blamed):
    project.add(*commits)
    assert project.blamed() == blamed


def test_small_steps_add_up(project):
    project.add(*({"time": 1.2**step} for step in range(5)))
    (finding,) = project.history().findings
    assert "together, though none alone: mine takes 2.1 times" in finding.text


@pytest.mark.parametrize(("ratio", "least", "most"), [(1, 0, 0), (2, 190, 200)])
def test_paired_timing_on_a_noisy_machine(ratio, least, most):
    """One turn in three, whichever side it falls on, takes up to twice as long."""
    chance = random.Random(1)

    def turn(time):
        return time * (chance.uniform(1, 2) if chance.random() < 1 / 3 else 1)

    trials = ([[[turn(1), turn(ratio)] for _ in range(20)] for _ in range(3)] for _ in range(200))
    assert least <= sum(paired_timing.is_slower(replicates, 1.5) for replicates in trials) <= most


def test_one_slow_process_convicts_nobody():
    slow, even = [[1, 2]] * 20, [[1, 1]] * 20
    assert not paired_timing.is_slower([slow], 1.5)
    assert not paired_timing.is_slower([slow, even, even], 1.5)


def test_a_new_commit_is_all_that_is_measured(project):
    project.add({}, {"time": 2}, UNBUILT, {"time": 2})
    assert (project.blamed(), project.replicates) == ([("time", 1)], 2)
    project.add({"time": 2})
    assert (project.blamed(), project.measured, project.replicates) == ([("time", 1)], [4], 0)
    project.repository.git("commit", "--amend", "--message=Reworded")
    assert (project.history().reused, project.measured) == (5, [])


def test_stored_results_go_with_the_meaning_of_the_campaign(project):
    project.add({}, {})
    project.history()
    project.campaign.write_text(f"# a comment\n{CAMPAIGN}")
    assert project.history().reused == 2
    assert project.history(level="quick").reused == 0
    project.campaign.write_text(f"seed = 5\n{CAMPAIGN}")
    assert project.history().reused == 0


def test_a_damaged_record_is_measured_again(project):
    project.add({}, {})
    project.history()
    first, second = project.repository.path.glob(".git/rngharness/*/records/*.json")
    first.write_text(first.read_text().replace('"pass"', '"fail"'))
    second.write_text("{")
    assert (project.blamed(), project.measured) == ([], [0, 1])


def test_a_library_that_changed_between_runs_is_not_blamed_on_the_new_commit(project):
    project.add({}, {})
    project.history()
    project.machine = {"stream": "upgraded"}
    project.add({})
    assert (project.blamed(), project.measured) == ([], [2, 1, 0])


def test_a_new_regression_is_checked_once_against_its_parent(project):
    project.add({}, {})
    project.history()
    project.add({"verdict": "fail"})
    assert (project.blamed(), project.measured) == ([("verdict", 2)], [2, 1])
    assert (project.blamed(), project.measured) == ([("verdict", 2)], [])


@pytest.mark.parametrize("later", [[], [{"stream": "b"}]])
def test_failures_for_want_of_a_compiler_are_not_kept(project, cli, later):
    project.add({}, {"stream": "b"})
    project.machine = UNBUILT
    ran = cli("history", project.campaign, "HEAD")
    assert (ran.status, "cannot be run: the build failed" in ran.err) == (2, True)
    project.machine = {}
    project.add(*later)
    assert project.blamed() == [("stream", 1)]


def test_ctrl_c_reports_what_is_done_and_the_same_command_goes_on(project):
    project.add({}, {"verdict": "fail"}, {"verdict": "fail", "interrupt": True})
    with pytest.raises(KeyboardInterrupt) as stop:
        project.history()
    assert stop.value.report.reason.startswith("Stopped after 2 of 3 commits")
    assert stop.value.report.regressed == [project.commits[1]]
    project.machine = {"interrupt": False}
    assert (project.blamed(), project.measured) == ([("verdict", 1)], [2])


def test_the_first_commit_of_a_range_is_compared_with_its_parent(project):
    project.add({"stream": "z"}, {}, {"stream": "b"}, {"stream": "b"})
    assert (project.blamed("main~2..main"), project.measured) == ([("stream", 2)], [1, 2, 3])


def test_one_commit_alone_is_no_pass(project):
    project.add({})
    assert project.history().verdict == "inconclusive"


def test_a_suspicion_that_could_not_be_settled_is_no_pass(project, monkeypatch):
    def refuse(sides, cases):
        raise rh.HarnessError("the disk is full")

    monkeypatch.setattr(scan, "replicate", refuse)
    project.add({}, {"time": 2})
    report = project.history()
    assert (report.verdict, "seems slower" in report.reason) == ("inconclusive", True)
