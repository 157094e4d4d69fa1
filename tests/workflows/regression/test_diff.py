import json
import math
from dataclasses import replace

import pytest

import rngharness as rh

MACHINE = {"processor": "one", "cores": 2}


def single(verdict="pass", seed=1, name="g", **details):
    subject = {"name": name, "seed": seed}
    return rh.Report("validate", verdict, "Why.", subject, details=details, environment=MACHINE)


def campaign(*jobs, findings=()):
    return rh.Report("run", "pass", "", {"name": "c"}, reports=jobs, findings=findings)


def timed(ns, spread=0.05, reference=1.0, **more):
    row = {"name": "s", "ns_per_variate": ns, "ns_low": ns - spread, "ns_high": ns + spread}
    details = {"rows": [row | more], "reference_ns": reference}
    return rh.Report("compare", "pass", "", {"name": "s"}, details=details, environment=MACHINE)


def flagged(base, new, **options):
    report = rh.diff(base, new, **options)
    assert (report.verdict == "fail") == bool(report.findings)
    return [finding.kind for finding in report.findings]


def test_real_results_of_unchanged_code_flag_nothing_whatever_the_seeds():
    base, *others = (
        rh.validate("normal.cauchy_rejection", seed=seed, draws=20_000)
        for seed in (1, *range(1, 11))
    )
    assert len({other.uniforms_per_variate for other in others}) > 1
    assert [flagged(base, other) for other in others] == [[]] * 10


def test_a_real_change_of_a_seeded_stream_is_flagged_from_stored_files(cli, tmp_path):
    source = tmp_path / "mine.py"
    for name, offset, size in (("base", 0, "8KiB"), ("longer", 0, "1MiB"), ("new", 1, "8KiB")):
        source.write_text(f"import numpy\nmake = lambda seed: numpy.random.PCG64(seed + {offset})")
        report = rh.certify(f"{source}:make", seed=1, bytes=size, test="frequency")
        report.save(tmp_path / f"{name}.json")
    assert cli("diff", tmp_path / "base.json", tmp_path / "longer.json").status == 0
    ran = cli("diff", tmp_path / "base.json", tmp_path / "new.json", "--json")
    assert (ran.status, [finding["kind"] for finding in ran.json["findings"]]) == (1, ["stream"])


@pytest.mark.parametrize(
    ("base", "new", "kinds"),
    [
        (single("pass"), single("fail"), ["verdict"]),
        (single("pass"), single("inconclusive"), ["verdict"]),
        (single("fail"), single("pass"), []),
        (single("fail"), single("inconclusive", error="it crashed"), ["error"]),
        (single("pass", expected="any"), single("fail", seed=2, expected="any"), []),
        (single(fingerprint="a"), single(fingerprint="b"), ["stream"]),
        (single(fingerprint="a"), single(fingerprint="b", seed=2), []),
        (single(fingerprint=None), single(fingerprint="b"), []),
        (single(name="g"), single(name="h"), ["vanished"]),
        (single(period=2**31 - 2), single(period=2**30 - 1), ["theory"]),
    ],
)
def test_what_counts_as_a_regression(base, new, kinds):
    assert flagged(base, new) == kinds


@pytest.mark.parametrize(
    ("uniforms", "count", "kinds"),
    [(2.1, 10**6, ["uniforms"]), (2.1, 1000, []), (2.002, 10**9, []), (1.0, 10**6, [])],
)
def test_more_uniforms_count_beyond_the_noise(uniforms, count, kinds):
    base, new = (single(uniforms_per_variate=u, count=count) for u in (2.0, uniforms))
    assert flagged(base, new) == kinds


def test_a_further_suite_that_fails_on_the_same_data_is_flagged():
    base = replace(single("fail", fingerprint="a"), suites={"classic": "pass"})
    assert flagged(base, replace(base, suites={"classic": "fail"})) == ["verdict"]


def test_campaigns_are_matched_by_case():
    a, b = single(case="a"), single(case="b")
    assert flagged(campaign(a, b), campaign(b, a, single(case="c"))) == []
    assert flagged(campaign(a, b), campaign(a)) == ["vanished"]
    assert flagged(campaign(a), campaign(single(case="a, level quick"))) == []
    assert flagged(campaign(a), campaign(a, single("fail", seed=2, case="a"))) == ["verdict"]
    stray = single("inconclusive", seed=2, case="a", as_expected=True)
    assert flagged(campaign(a), campaign(a, stray)) == []
    systematic = rh.Finding("systematic", "Often.", {"case": "a"})
    assert flagged(campaign(a), campaign(a, findings=[systematic])) == ["verdict"]


@pytest.mark.parametrize(
    ("new", "kinds"),
    [
        (timed(20), ["time"]),
        (timed(13), []),
        (timed(5), []),
        (timed(20, spread=11), []),
        (timed(20, reference=1.9), []),
        (timed(11, reference=0.4), []),
        (timed(14, reference=0.7), ["time"]),
        (replace(timed(20), environment={"processor": "another", "cores": 2}), []),
        (replace(timed(20), environment={}), []),
    ],
)
def test_a_slowdown_must_beat_the_threshold_the_noise_and_the_machine(new, kinds):
    assert flagged(timed(10), new) == kinds


def test_the_threshold_can_be_set():
    assert flagged(timed(10), timed(13), threshold=1.2) == ["time"]
    for wrong in (1, math.nan, "2"):
        with pytest.raises(rh.HarnessError, match="ratio above 1"):
            rh.diff(timed(10), timed(10), threshold=wrong)


def test_other_machines_are_named_and_their_verdicts_still_compared():
    new = replace(timed(20, verdict="fail"), environment={"processor": "another"})
    report = rh.diff(timed(10, verdict="pass"), new)
    assert [finding.kind for finding in report.findings] == ["verdict"]
    assert "different machines (processor: one, then another)" in report.notes[0]


def test_results_of_different_kinds_are_refused(cli, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(single().to_dict()))
    (tmp_path / "b.json").write_text(json.dumps(timed(1).to_dict()))
    ran = cli("diff", tmp_path / "a.json", tmp_path / "b.json")
    assert ran.status == 2
    assert "a result of validate with one of compare" in ran.err


def test_the_headline_counts_each_subject_once():
    def side(ns, digest):
        rows = [timed(ns, name=name, digest=digest).rows[0] for name in ("s(a=1)", "s(a=2)", "t")]
        return replace(timed(ns), details={"rows": rows})

    report = rh.diff(side(10, "a"), side(20, "b"))
    assert [(one.kind, one.subject) for one in report.findings] == [
        ("time", "s(a=1)"),
        ("time", "t"),
        ("stream", "s(a=1)"),
        ("stream", "t"),
    ]
    assert report.reason.startswith("2 regressions.")
    assert sum(row["regression"] for row in report.rows) == 6
    assert any(note.startswith("s(a=2) takes 2 times the time") for note in report.notes)


def test_a_cost_is_a_finding_of_its_own_but_no_further_regression():
    base = single("pass", fingerprint="a", uniforms_per_variate=1.0)
    report = rh.diff(base, single("fail", fingerprint="b", uniforms_per_variate=2.0))
    assert [one.kinds for one in report.findings] == [["verdict", "stream"], ["uniforms"]]
    assert report.reason == "g went from pass to fail. Why."
