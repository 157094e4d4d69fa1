"""A Reproduce line gives the same result, or the report says why it has none."""

import functools
import json
import os
import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import rngharness as rh
from rngharness.testing import assert_distribution
from tests.agreement.test_forms import statistics

FEW = {"draws": 3000}
SAVED = np.random.default_rng(1).exponential(size=3000)
OWN = "def draw(rng, size, scale=1.0):\n    return rng.exponential(scale, size)\n"


def draw(rng, size, scale=1.0):
    return rng.exponential(scale, size)


def other(rng, size):
    return -np.log1p(-rng.random(size))


def arrivals(rng):
    return np.sort(rng.uniform(0, 10, rng.poisson(30)))


def exponential(scale):
    return stats.expon(scale=scale)


def again(report, cli):
    if report.command.startswith("rngharness."):
        return eval(report.command, {**globals(), "rngharness": rh})
    cli(*shlex.split(report.command)[1:], "--out", "again.json")
    return rh.load("again.json")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(OWN)


@pytest.mark.parametrize(
    "call",
    [
        lambda: rh.validate(partial(draw, scale=1.2), "expon", **FEW),
        lambda: rh.validate(functools.partial(draw, scale=1.2), stats.expon(scale=2), **FEW),
        lambda: rh.validate(draw, reference=other, **FEW),
        lambda: rh.validate("own.py:draw", reference=SAVED, **FEW),
        lambda: rh.validate(SAVED, reference="own.py:draw"),
        lambda: rh.validate("own.py:draw", stats.expon.cdf, **FEW),
        lambda: rh.validate("own.py:draw", stats.expon(scale=1 / 3), precision="float32", **FEW),
        lambda: rh.validate("own.py:draw", "expon", generator="pcg64(seed=3)", **FEW),
        lambda: rh.validate(draw, "expon", generator=rh.make_generator("mrg32k3a"), **FEW),
        lambda: rh.validate(draw, exponential, sweep={"scale": [1, 2.5]}, **FEW),
        lambda: rh.validate("table.alias(probabilities=[.5, .5])", {0: 0.4, 1: 0.6}, **FEW),
        lambda: rh.validate_process(arrivals, [(0, 2), (5, 4)], 10, **FEW),
        lambda: rh.certify(rh.make_generator("pcg64"), bytes="64KiB", suite="classic"),
        lambda: rh.certify("pcg64", streams=3, split="spawn", bytes="64KiB", test="frequency"),
    ],
)
def test_the_line_gives_the_same_result(call, cli):
    report = call()
    repeated = again(report, cli)
    assert (repeated.verdict, statistics(repeated)) == (report.verdict, statistics(report))


@pytest.mark.parametrize(
    "call",
    [
        lambda: rh.compare(draw, other, dist=stats.expon(), time=0.001, **FEW),
        lambda: rh.compare("own.py:draw", dist=stats.expon(), time=0.001, **FEW),
        lambda: rh.compare(draw, dist=exponential, sweep={"scale": [1, 2]}, time=0.001, **FEW),
        lambda: rh.compare(
            "own.py:draw(scale=1/{rate})",
            dist="expon(scale=1/{rate})",
            sweep={"rate": [1, 2]},
            time=0.001,
            **FEW,
        ),
    ],
)
def test_that_of_a_comparison_gives_the_same_streams_and_verdicts(call, cli):
    def outcome(report):
        return sorted((row["name"], row["verdict"], row["digest"]) for row in report.rows)

    report = call()
    assert {row["verdict"] for row in report.rows} == {"pass"}
    assert outcome(again(report, cli)) == outcome(report)


@pytest.mark.parametrize(
    ("call", "why"),
    [
        (lambda: rh.validate(lambda rng, size: rng.random(size), "expon", **FEW), "no name"),
        (lambda: rh.validate(draw, lambda x: -np.expm1(-x.clip(0)), **FEW), "its dist"),
        (lambda: rh.validate(draw, "expon", generator=np.random.default_rng(1), **FEW), "no seed"),
        (lambda: rh.validate(draw, reference=lambda size: SAVED[:size] + 0, draws=100), "no seed"),
        (lambda: rh.validate(rh.make_sampler("normal.polar", seed=1), **FEW), "ran on"),
        (lambda: rh.certify("urandom", bytes="4KiB", test="frequency"), "no seed"),
    ],
)
def test_a_run_that_cannot_be_repeated_says_why(call, why):
    report = call()
    assert report.command == ""
    assert why in report.no_command
    assert report.no_command in str(report)
    assert "has no Reproduce line" in report._repr_html_()


@pytest.mark.skipif(sys.platform == "win32", reason="no such file can be made there")
def test_a_name_that_a_report_cannot_show_gives_no_line():
    np.savetxt("a\tb.txt", SAVED)
    report = rh.validate("a\tb.txt", "expon")
    assert (report.command, "cannot show" in report.no_command) == ("", True)


def test_a_failed_assertion_keeps_the_arguments_of_a_partial():
    with pytest.raises(AssertionError, match=r"Reproduce: .*\(partial\(draw, scale=1.2\), "):
        assert_distribution(partial(draw, scale=1.2), "expon", seed=1)


def test_a_jobs_line_runs_from_outside_the_campaigns_folder():
    Path("inner").mkdir()
    Path("inner/own.py").write_text(OWN.replace("scale, size", "2 * scale, size"))
    Path("inner/c.toml").write_text(
        'validate = [{subject = "own.py:draw", dist = "expon", draws = 3000}]'
    )
    (job,) = rh.run("inner/c.toml").reports
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    ran = subprocess.run(
        f"{job.command} --json", shell=True, capture_output=True, env=os.environ | {"PATH": path}
    )
    assert (job.verdict, job.reason) == ("fail", json.loads(ran.stdout)["reason"])


def test_a_columns_number_is_not_written_where_it_would_be_a_name(cli):
    rows = np.column_stack([SAVED, SAVED + 1])
    for header in ("a,b", "0,1"):
        np.savetxt("two.csv", rows, delimiter=",", header=header, comments="")
        report = rh.validate("two.csv", "expon", column=1)
        assert statistics(again(report, cli)) == statistics(report)


def test_a_sweep_with_no_line_gives_its_seed():
    report = rh.validate(lambda rng, size, s: draw(rng, size, s), "expon", sweep="s=1,2", **FEW)
    assert f"with seed={report.subject['seed']}," in report.no_command
