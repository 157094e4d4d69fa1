"""Results are written here by asv's own code, so that they are what asv really stores."""

import json
import math
import subprocess
import sys
from pathlib import Path

import asv
import pytest
from asv.results import Results
from asv.runner import BenchmarkResult

import rngharness as rh
from benchmarks.tracked import generators
from benchmarks.tracked.names import names_of
from rngharness.contracts.generator import GENERATORS
from rngharness.contracts.process import PROCESSES
from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.test import TESTS
from tests.workflows.repository import Repository

TIME, UNIFORMS = (
    "samplers.Samplers.time_per_variate",
    "samplers.Samplers.track_uniforms_per_variate",
)


@pytest.fixture
def store(tmp_path):
    """Store one commit's nanoseconds for the samplers a and b, and give its file."""

    def save(day, a=5.0, b=10.0, uniforms=2.0, machine="box", version="1", relative=None, at=None):
        commit = at or str(day) * 40
        about = {"machine": machine, "cpu": "one", "arch": "x86_64", "num_cpu": "2"}
        results = Results(about, {}, commit, day * 86_400_000, "3.11", "env", {})
        shared = {"version": version, "params": [["'a'", "'b'"]]}
        samples = [ns and [ns * (1 + i / 100) / 1e9 for i in range(10)] for ns in (a, b)]
        timed = BenchmarkResult([a, b], samples, [1, 1], 0, "", None)
        results.add_result({"name": TIME, **shared}, timed)
        counted = BenchmarkResult([uniforms, math.nan], [None] * 2, [None] * 2, 0, "", None)
        results.add_result({"name": UNIFORMS, **shared}, counted)
        ratios = BenchmarkResult([relative or a, b], [None] * 2, [None] * 2, 0, "", None)
        if all(ratios.result):
            results.add_result({"name": "samplers.Samplers.track_relative_time", **shared}, ratios)
        results.save(str(tmp_path))
        (tmp_path / machine / "machine.json").write_text("{}")
        return tmp_path / machine / f"{commit[:8]}-env.json"

    return save


def test_a_folder_loads_into_pandas_and_shows_throughput_over_commits(store, tmp_path, cli):
    store(2, a=2.5, b=None)
    store(1)
    report = rh.load(tmp_path)
    frame = report.to_frame().set_index(["benchmark", "subject"]).sort_index()
    assert list(frame.loc[TIME, "a"].value * 1e9) == pytest.approx([5.225, 2.6125])
    assert list(frame.loc[TIME, "b"].status) == ["measured", "failed"]
    assert list(frame.loc[UNIFORMS, "b"].status) == ["skipped", "skipped"]
    figure = report.figures[0]
    assert (figure.y_label, figure.x_names) == ("million variates a second", ["1" * 8, "2" * 8])
    assert figure.series[0].y == pytest.approx([1000 / 5.225, 1000 / 2.6125])
    cli("report", tmp_path, "--out", tmp_path / "speed.html")
    assert "time_per_variate over commits" in (tmp_path / "speed.html").read_text()


@pytest.mark.parametrize(
    ("change", "kinds"),
    [
        ({"a": 10.0}, ["time"]),
        ({"a": 10.0, "relative": 5.5}, []),
        ({"relative": 10.0}, []),
        ({"a": 5.5, "b": 2.0}, []),
        ({"uniforms": 2.2}, ["uniforms"]),
        ({"b": None}, ["error"]),
        ({"a": None, "b": None}, ["error", "error"]),
        ({"b": math.nan}, ["vanished"]),
        ({"a": 10.0, "version": "2"}, []),
        ({"a": 10.0, "uniforms": 3.0, "machine": "other"}, ["uniforms"]),
    ],
)
def test_diff_of_two_commits(store, change, kinds):
    assert [finding.kind for finding in rh.diff(store(1), store(2, **change)).findings] == kinds


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 3}, "asv's format 3"),
        ({"date": 1e300}, "date is not a time"),
        ({"results": {TIME: [[1.0], [["'a'", "'b'"]]]}}, "does not match its parameters"),
        ({"results": {TIME: [["fast"], []]}}, "should be a number"),
        ({"results": [1]}, "results should be an object"),
    ],
)
def test_a_damaged_file_is_explained(store, change, words):
    path = store(1)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(rh.HarnessError, match=words):
        rh.load(path)


def order_in(folder):
    return list(dict.fromkeys(row["commit"] for row in rh.load(folder).rows))


def test_commits_are_in_the_order_of_git_whatever_their_dates(store, tmp_path):
    repository = Repository(tmp_path)
    commits = [repository.commit(day=day) for day in (5, 9, 1)]
    base = store(5, at=commits[0])
    store(9, at=commits[1])
    store(1, at=commits[2], a=11.0)
    assert order_in(tmp_path) == commits
    report = rh.diff(base, tmp_path)
    assert [finding.kind for finding in report.findings] == ["time"]
    assert not any("order" in note for note in report.notes)


@pytest.mark.parametrize("pruned", [False, True])
def test_what_a_rebase_left_behind_is_not_the_latest(store, tmp_path, pruned):
    repository = Repository(tmp_path)
    root, old = repository.commit(day=1), repository.commit(day=9)
    repository.git("reset", "--hard", root)
    head = repository.commit(day=2)
    base = store(1, at=root)
    store(9, at="a" * 40 if pruned else old)
    store(2, at=head, a=11.0)
    report = rh.diff(base, tmp_path)
    assert report.verdict == "fail"
    assert f"checked out, {head[:8]}, is put last" in report.notes[0]


def test_the_repository_is_found_from_the_settings_of_asv_or_the_current_folder(
    store, tmp_path, tmp_path_factory, monkeypatch
):
    repository = Repository(tmp_path_factory.mktemp("project"))
    commits = [repository.commit(day=day) for day in (2, 1)]
    store(2, at=commits[0])
    store(1, at=commits[1])
    assert order_in(tmp_path) == commits[::-1]
    with monkeypatch.context() as patch:
        patch.chdir(repository.path)
        assert order_in(tmp_path) == commits
    settings = f'{{\n// "repo": "elsewhere",\n"repo": "../{repository.path.name}"}}'
    (tmp_path / "asv.conf.json").write_text(settings)
    assert order_in(tmp_path) == commits


@pytest.mark.parametrize("cause", ["no repository", "no git", "two branches"])
def test_an_order_that_cannot_be_known_gives_no_pass(store, tmp_path, monkeypatch, cause):
    commits = [None, None]
    if cause != "no repository":
        repository = Repository(tmp_path)
        root = repository.commit()
        for index in range(2):
            commits[index] = repository.commit()
            repository.git("reset", "--hard", root)
    if cause == "no git":
        monkeypatch.setenv("PATH", "")
    base = store(1, at=commits[0])
    store(2, at=commits[1])
    assert "order is not known" in rh.load(tmp_path).reason
    report = rh.diff(base, tmp_path)
    assert report.verdict == "inconclusive"
    assert "is the latest is not known" in report.reason


def test_an_empty_folder_is_explained(tmp_path):
    with pytest.raises(rh.HarnessError, match="--set-commit-hash"):
        rh.load(tmp_path)


def test_asv_finds_a_benchmark_for_everything_registered(tmp_path):
    runner = Path(asv.__file__).with_name("benchmark.py")
    suite = Path(__file__).parents[2] / "benchmarks" / "tracked"
    subprocess.run([sys.executable, runner, "discover", suite, tmp_path / "found.json"], check=True)
    found = {b["name"]: b["params"] for b in json.loads((tmp_path / "found.json").read_text())}
    for name, kind in {
        "generators.Generators.time_per_number": GENERATORS,
        TIME: SAMPLERS,
        UNIFORMS: SAMPLERS,
        "samplers.Processes.time_per_arrival": PROCESSES,
        "suites.Tests.time_per_byte": TESTS,
    }.items():
        assert found[name] == [list(map(repr, kind.all()))]


def test_a_commit_that_lacks_a_name_skips_it_and_shifts_no_other(
    tmp_path, monkeypatch, scratch_registry
):
    rh.register_generator("a_newcomer")(lambda seed: None)
    monkeypatch.setenv("ASV_CONF_DIR", str(tmp_path))
    monkeypatch.setattr(sys, "argv", ["benchmark.py", "discover"])
    discovered = names_of("generators")

    del GENERATORS._items["a_newcomer"]
    monkeypatch.setattr(sys, "argv", ["benchmark.py", "run"])
    assert names_of("generators") == discovered
    with pytest.raises(NotImplementedError):
        generators.Generators().setup(discovered[0])
