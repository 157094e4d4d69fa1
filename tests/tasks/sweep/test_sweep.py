import csv
import io
import shlex
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

import rngharness as rh
from rngharness.cli.main import execute
from rngharness.core.results.model import Finding, Result
from rngharness.core.results.report import Report
from rngharness.tasks.judgement import Judgement
from rngharness.tasks.request import Request
from rngharness.tasks.sweep.runner import SweepRunner
from rngharness.tasks.sweep.summary import summarise

QUICK = {"seed": 1, "draws": 2000, "test": "kolmogorov_smirnov"}


def normal(rng, size, mu):
    return rng.normal(mu, size=size)


def shifted_from_37(rng, size, mu):
    return rng.normal(mu + (mu >= 37.5), size=size)


def regions(report):
    return [finding for finding in report.findings if finding.kind == "region"]


def swept(fails, sweep, **keywords):
    """A sweep in which a setting fails just when `fails` says so, and the calls that it made."""
    calls = []

    def judge(request):
        sampler, seed = request.subject, request.options.seed
        alpha, draws = request.settings.alpha, request.settings.draws
        calls.append({**sampler.spec.parameters, "seed": seed, "alpha": alpha, "draws": draws})
        failed = fails(**sampler.spec.parameters)
        verdict = "fail" if failed else "pass"
        results = [Result("t", "s", "l", verdict, adjusted_p=alpha / 2 if failed else 1.0)]
        findings = [Finding("fit", "Wrong.")] * failed
        subject, details = {"name": "f", "seed": seed}, {"count": 10}
        report = Report(
            "validate", verdict, "", subject, alpha, 0, {}, results, findings, details=details
        )
        return Judgement(request, report)

    request = Request.of(
        "validate", fails, sweep=sweep, **{"seed": 1, "level": "quick", **keywords}
    )
    report = summarise(SweepRunner(request, judge).run())
    return report, [call for call in calls if call["draws"] is None]


def test_all_the_settings_with_those_of_narrowing_share_one_alpha_and_no_seed():
    report, calls = swept(lambda x: int(np.log10(x) * 2) % 3 == 0, "x=1e-9:1e9", alpha=0.01)
    assert any(row["narrowing"] for row in report.rows)
    assert 0.005 < sum(call["alpha"] for call in calls) <= 0.01
    assert len({call["seed"] for call in calls}) == len(calls) == len(report.rows)
    assert (report.alpha, report.results[0].adjusted_p) == (0.01, pytest.approx(0.005))
    assert any("more regions" in note for note in report.notes)


def test_an_island_and_a_tail_are_each_bracketed():
    report, _ = swept(lambda x: 10 <= x < 13.3 or x > 4321, "x=0.01:1e6")
    brackets = sorted(sorted([one.failing["x"], one.passing["x"]]) for one in regions(report))
    for (low, high), edge in zip(brackets, [10, 13.3, 4321], strict=True):
        assert low <= edge <= high < 1.011 * low


@pytest.mark.parametrize("point", [0, 0.5, 1, 10])
def test_a_fault_at_one_round_value_is_found(point):
    report, _ = swept(lambda x: x == point, "x=-50.0:1e4")
    assert regions(report)[0].extent == {"x": [point, point]}


def test_a_whole_boundary_is_found_exactly():
    report, calls = swept(lambda n: n > 1234, "n=1:100000")
    assert (regions(report)[0].passing, regions(report)[0].failing) == ({"n": 1234}, {"n": 1235})
    assert {type(call["n"]) for call in calls} == {int}


def test_where_everything_fails_there_is_no_passing_setting():
    report, _ = swept(lambda x: True, "x=0.1:10")
    assert [one.passing for one in regions(report)] == [None]
    assert "No setting passed" in report.reason


def test_a_corner_of_two_parameters_is_bracketed_along_each():
    report, _ = swept(lambda a, b: a < 0.02 and b > 300, ["a=1e-4:100", "b=0.5:1e5"])
    along_a, along_b = regions(report)
    assert along_a.failing["a"] < 0.02 <= along_a.passing["a"] < 0.0203
    assert along_a.failing["b"] == along_a.passing["b"]
    assert 296 < along_b.passing["b"] <= 300 < along_b.failing["b"] < 304
    assert [figure.x_label for figure in report.figures] == ["a"]


def test_two_bands_of_two_parameters_are_two_regions():
    report, _ = swept(lambda c, w: not 1e-155 < w < 1e155, ["c=0.0:1.0", "w=1e-200:1e200"])
    low, high = sorted(one.extent["w"] for one in regions(report))
    assert low[1] <= 1e-155 < 1e155 <= high[0]


def test_progress_counts_settings_to_the_end():
    seen = []
    report, _ = swept(lambda x: x > 3, "x=1.0:9.0:3", progress=lambda *args: seen.append(args))
    count = len(report.rows)
    assert (seen[0], seen[-1]) == ((0, 3, "settings"), (count, count, "settings"))


@pytest.fixture(scope="module")
def failure():
    return rh.validate(shifted_from_37, "norm({mu})", sweep={"mu": "1.0:100.0:3"}, **QUICK)


def test_the_command_repeats_the_failing_setting_exactly(failure):
    (region,) = regions(failure)
    assert region.passing["mu"] < 37.5 <= region.failing["mu"] < 38
    again = eval(failure.command, {"rngharness": rh, "shifted_from_37": shifted_from_37})
    (row,) = (row for row in failure.rows if row["mu"] == region.failing["mu"])
    (repeated,) = again.rows
    assert again.verdict == "fail"
    assert (repeated["fingerprint"], repeated["reason"]) == (row["fingerprint"], row["reason"])
    assert row["reason"] in failure.reason


def test_the_evidence_allows_for_being_the_least_of_many_settings():
    def least(seed):
        keywords = {**QUICK, "seed": seed, "draws": 100}
        report = rh.validate(
            lambda rng, size, k: rng.random(size), "uniform", sweep="k=1:5", **keywords
        )
        return report.results[0]

    result = min(map(least, range(3)), key=lambda one: one.p_value)
    assert result.evidence >= min(1, 5 * result.p_value) > result.p_value


def test_every_format_tells_of_the_settings(failure, tmp_path):
    for ending in ("json", "csv", "xml", "md", "html"):
        failure.save(tmp_path / f"r.{ending}")
    text = {path.suffix: path.read_text() for path in tmp_path.iterdir()}
    assert regions(rh.load(tmp_path / "r.json"))[0].failing == regions(failure)[0].failing
    rows = list(csv.DictReader(io.StringIO(text[".csv"])))
    assert all((float(row["mu"]) >= 37.5) == (row["verdict"] == "fail") for row in rows)
    assert "A boundary" in ElementTree.fromstring(text[".xml"]).find(".//failure").get("message")
    assert "### Settings" in text[".md"]
    assert "Map of the settings" in text[".html"]


def test_the_flag_gives_a_plain_command_that_fails_alike(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.py").write_text("def f(rng, size, m): return rng.normal(min(m, 2), size=size)")
    line = "validate f.py:f(m={k}) --dist norm({k}) --sweep k=1:4 --draws 2000 --out r.json"
    assert execute([*line.split(), "--seed", "1"]) == 1
    report = rh.load("r.json")
    assert (regions(report)[0].passing, regions(report)[0].failing) == ({"k": 2}, {"k": 3})
    assert "--sweep" not in report.command
    assert execute([*shlex.split(report.command)[1:], "--out", "one.json"]) == 1
    assert rh.load("one.json").reason in report.reason


@pytest.mark.parametrize(
    "dist",
    [
        "norm(loc={mu})",
        lambda mu: stats.norm(mu),
        lambda x, mu: stats.norm.cdf(x - mu),
        stats.Normal,
    ],
)
def test_the_values_reach_each_form_of_distribution(dist):
    verdicts = [
        rh.validate(sampler, dist, sweep={"mu": [-40, 40]}, **QUICK).rows[-1]["verdict"]
        for sampler in (normal, shifted_from_37)
    ]
    assert verdicts == ["pass", "fail"]


def test_a_registered_sampler_states_its_distribution_and_the_type_of_its_parameters():
    report = rh.validate("poisson.ptrs", sweep="lam=10:30:3", generator="minstd", **QUICK)
    assert (report.verdict, [row["lam"] for row in report.rows]) == ("pass", [10, 17, 30])
    assert "lam from 10 to 30, in 2,000 draws each" in report.reason
    assert any(
        "all 3 settings" in note and "would have been found" in note for note in report.notes
    )


def test_a_parameter_is_whole_where_a_fraction_is_refused():
    def binomial(rng, size, n, p):
        return rng.binomial(n, p, size)

    report = rh.validate(binomial, "binom({n}, {p})", sweep=["n=1:1e3:3", "p=0:1:3"], **QUICK)
    assert {type(row["n"]) for row in report.rows} == {int}
    assert {row["p"] for row in report.rows} == {0, 0.5, 1}


def test_the_values_reach_a_distribution_of_objects():
    def shuffle(rng, size, n):
        orders = rng.permuted(np.tile(np.arange(n), (size, 1)), axis=1)
        return orders if n < 5 else np.sort(orders)

    report = rh.validate(shuffle, "permutation(n={n})", sweep="n=3:6", seed=1, draws=2000)
    assert (regions(report)[0].passing, regions(report)[0].failing) == ({"n": 4}, {"n": 5})


@pytest.mark.parametrize("reference", [normal, "normal.polar(loc={mu})"])
def test_the_values_reach_a_reference(reference):
    keywords = {"sweep": "mu=37,38", "seed": 1, "draws": 3000}
    report = rh.validate(shifted_from_37, reference=reference, **keywords)
    assert [row["verdict"] for row in report.rows] == ["pass", "fail"]
    again = eval(report.command, {"rngharness": rh, **globals()})
    assert again.rows[0]["reason"] == report.rows[1]["reason"]


def test_a_short_saved_reference_serves_every_setting():
    saved = np.random.default_rng(2).normal(size=3000)
    report = rh.validate(normal, reference=saved, sweep="mu=0,1", seed=1)
    assert [row["verdict"] for row in report.rows] == ["pass", "fail"]


def test_a_registered_process_states_its_rate():
    spec = "poisson_process.thinning(horizon=10)"
    report = rh.validate(spec, sweep="rate=0.5,20", seed=1, draws=2000)
    assert report.verdict == "pass"
    assert "arrivals each" in report.reason


def test_a_function_that_draws_singly_gets_fewer_draws_by_default():
    def coin(rng, p):
        return int(p > 0 and rng.random() < p)

    report = rh.validate(coin, "bernoulli({p})", sweep="p=0,0.3", seed=1, test="cell_counts")
    assert (report.rows[1]["verdict"], report.rows[1]["count"]) == ("pass", 50_000)
    assert report.subject["seed"] == 1


def test_a_process_is_swept_with_its_rate():
    def arrivals(rng, r):
        return np.sort(rng.uniform(0, 10, rng.poisson(10 * min(r, 2))))

    report = rh.validate_process(arrivals, "{r}", 10, sweep="r=1:3", seed=1, draws=5000)
    assert [row["verdict"] for row in report.rows] == ["pass", "pass", "fail"]


def test_files_of_one_setting_each_are_read_whole(tmp_path):
    for mu in (1, 50):
        np.save(tmp_path / f"x_{mu}.npy", shifted_from_37(np.random.default_rng(1), 500, mu))
    report = rh.validate(tmp_path / "x_{mu}.npy", "norm({mu})", sweep="mu=1,50")
    assert [(row["verdict"], row["count"]) for row in report.rows] == [("pass", 500), ("fail", 500)]
    assert report.subject["seed"] is None


def test_settings_that_the_function_refuses_are_not_passed():
    def poisson(rng, size, lam):
        return rng.poisson(lam, size)

    report = rh.validate(poisson, "poisson({lam})", sweep={"lam": [1.5, 1e19, 1e20]}, **QUICK)
    (finding,) = report.findings
    assert (report.verdict, finding.kind) == ("inconclusive", "refused")
    assert finding.settings == [{"lam": 1e19}, {"lam": 1e20}]
    assert "lam value too large" in report.reason


@pytest.mark.parametrize(("span", "verdict"), [("0:2:3", "pass"), ("-2:2:5", "inconclusive")])
def test_only_an_open_end_may_lie_outside_the_distribution(span, verdict):
    def gamma(rng, size, a):
        return rng.gamma(a, size=size)

    report = rh.validate(gamma, "gamma({a})", sweep={"a": span}, **QUICK)
    assert report.verdict == verdict
    assert "not defined" in report.reason
    assert "a from 1 to 2" in report.reason


@pytest.mark.parametrize(
    ("sampler", "dist", "sweep", "message"),
    [
        (normal, "norm({m})", "m=1,2", "no parameter m to sweep; it has rng, size, mu"),
        (normal, "norm({m})", "mu=1,2", "m is not swept"),
        (normal, "norm({mu})", ["mu=1,2", "mu=3,4"], "swept twice"),
        (normal, "norm({mu})", "mu=2:1", "must rise"),
        (normal, "norm({mu})", {"mu": [[1, 2], [3, 4]]}, "one number"),
        (normal, "norm({mu})", 3, "a sweep is NAME=LOW:HIGH"),
        (normal, "nrom({mu})", "mu=1,2", "did you mean norm"),
        (normal, "gamma({mu})", "mu=-2,-1", "no setting could be judged"),
        (normal, "norm(mu)", "mu=1,2", "{mu} in it would take the value"),
        (np.ones(99), "norm({mu})", "mu=1,2", "is data"),
    ],
)
def test_a_sweep_that_cannot_run_is_an_error(sampler, dist, sweep, message):
    with pytest.raises(rh.HarnessError, match=message):
        rh.validate(sampler, dist, sweep=sweep, **QUICK)


@pytest.mark.parametrize(("stop", "verdict"), [(2, "inconclusive"), (60, "fail")])
def test_ctrl_c_gives_the_settings_so_far(stop, verdict):
    def draw(rng, size, mu):
        if mu == stop:
            raise KeyboardInterrupt
        return shifted_from_37(rng, size, mu)

    with pytest.raises(KeyboardInterrupt) as caught:
        rh.validate(draw, "norm({mu})", sweep="mu=1,2,50,60", **QUICK)
    report = caught.value.report
    assert (report.verdict, report.interrupted) == (verdict, True)
    assert [row["mu"] for row in report.rows] == [mu for mu in (1, 2, 50) if mu < stop]


def test_diff_tells_a_region_that_grew_from_one_that_shrank():
    def sweep(edge, seed=1):
        def draw(rng, size, mu):
            return rng.normal(mu + (mu >= edge), size=size)

        return rh.validate(draw, "norm({mu})", sweep="mu=1:6", **{**QUICK, "seed": seed})

    small, large = sweep(5), sweep(3)
    assert rh.diff(small, sweep(5)).rows == []
    assert rh.diff(small, sweep(4, seed=2)).verdict == "pass"
    assert rh.diff(small, sweep(2, seed=2)).verdict == "fail"
    grown = rh.diff(small, large).findings[0]
    assert grown.kind == "region"
    assert "at 2 of the settings, the first being mu=3" in grown.text
    assert [finding.kind for finding in rh.diff(large, small).findings] == ["stream"]
