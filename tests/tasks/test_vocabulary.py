"""A name for a distribution or a test that one command takes, the others take too."""

import math

import numpy as np
import pytest
from scipy import stats

import rngharness as rh
from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.sampling.laws import as_any_distribution, for_samplers
from rngharness.core.spec import Spec, parse_spec
from rngharness.inputs.kinds import KINDS
from rngharness.stats.distributions.base import Distribution
from rngharness.tasks.selection import select_tests


def assert_is(text, expected):
    points = expected.ppf([0.01, 0.2, 0.5, 0.8, 0.99])
    dist = as_any_distribution(text)
    np.testing.assert_allclose(dist.cdf(points), expected.cdf(points), rtol=1e-9)
    assert (dist.low, dist.high, dist.spec) == (*expected.support(), text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("normal", stats.norm()),
        ("normal(1, scale=2)", stats.norm(1, 2)),
        ("exponential(3)", stats.expon(scale=3)),
        ("poisson(lam=3)", stats.poisson(3)),
        ("binomial(10, 0.3)", stats.binom(10, 0.3)),
        ("geometric(p=0.2)", stats.nbinom(1, 0.2)),
        ("geometric(p=0.2, q=1)", stats.geom(0.2)),
        ("discrete_uniform(low=1, high=7)", stats.randint(1, 7)),
        ("uniform(low=2, high=5)", stats.uniform(2, 3)),
        ("uniform(2, high=5)", stats.uniform(2, 3)),
        ("erlang(k=3, scale=2)", stats.chi2(6)),
        ("lognormal(mean=1, sigma=0.5)", stats.lognorm(0.5, scale=math.e)),
        ("triangular(1, 2, 5)", stats.triang(0.25, 1, 4)),
        ("weibull(2, 3)", stats.weibull_min(2, scale=3)),
        ("order_statistic(dist=uniform, i=2, k=5)", stats.beta(2, 4)),
        ("empirical(edges=[1, 2, 3], counts=[5, 5])", stats.uniform(1, 2)),
        ("mixture(components=[normal(loc=1), norm(1)])", stats.norm(1)),
        ("any(dist='exponential(2)')", stats.expon(scale=2)),
        # No sampler takes these parameters.
        ("chi_square(df=2.5)", stats.gamma(1.25, scale=2)),
        ("erlang(k=10**9)", stats.gamma(10**9)),
        # These are SciPy's names too, and keep its meaning.
        ("uniform(2, 5)", stats.uniform(2, 5)),
        ("gamma(2, 3)", stats.gamma(2, loc=3)),
        ("erlang(2, 3)", stats.gamma(2, loc=3)),
        ("pareto(2, 3)", stats.pareto(2, loc=3)),
        ("poisson(2, 3)", stats.poisson(2, loc=3)),
    ],
)
def test_what_a_name_means(text, expected):
    assert_is(text, expected)


@pytest.mark.parametrize("name", SAMPLERS.all())
def test_every_family_means_what_its_samplers_state(name):
    example = SAMPLERS.get(name).example
    stated = as_any_distribution(rh.make_sampler(name, **example).law)
    named = as_any_distribution(repr(Spec(name.partition(".")[0], (), example)))
    if isinstance(stated, Distribution):
        points = rh.make_sampler(name, seed=1, **example).sample(20).astype(float)
        np.testing.assert_allclose(named.cdf(points), stated.cdf(points), atol=1e-8)
    else:
        assert (type(named), named.shape) == (type(stated), stated.shape)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("uniform(low=1, scale=2)", r"\(loc, scale\) or \(low, high\), and no mix"),
        ("poisson(lam=3, loc=1)", "no mix"),
        ("poisson(3, lam=3)", "multiple values"),
        ("poisson(lamb=3)", "did you mean lam"),
        ("poisson", "needs its parameter"),
        ("normal(mu=1)", "unknown normal parameter 'mu'"),
        ("normal(scale=-1)", r"normal\(scale=-1\): .*out of range"),
        ("normal(loc='a')", "loc must be a finite number"),
        ("lognormal(mean=1e9)", "mean must be"),
        ("triangular(1, 1, 1)", "right - left"),
        ("uniform(low=3, high=1)", "less than high"),
        ("erlang(k=2.5)", "whole number"),
        ("binomial(n=3)", "'p'"),
        ("empirical([1, 2], 'x')", "must be"),
        ("poisson_process(rate=1)", "is a process"),
        ("exponentail", "did you mean exponential"),
    ],
)
def test_a_doubtful_name_is_refused(text, message):
    with pytest.raises(rh.HarnessError, match=message):
        as_any_distribution(text)


@pytest.fixture
def register(monkeypatch):
    monkeypatch.setattr(SAMPLERS, "_items", SAMPLERS.all())

    def add(name, law):
        rh.register_sampler(name, law=law)(lambda rng, size, width=1: rng.random(size) * width)

    return add


def test_a_plug_in_family_is_a_distribution(register):
    register("slab.a", lambda width: f"uniform(low=0, high={width})")
    register("slab.b", lambda width: stats.uniform(0, width))
    register("slab.c", lambda width: lambda x: np.clip(x / width, 0, 1))
    register("rayleigh.mine", lambda width: stats.rayleigh(scale=width))
    register("deal.mine", lambda width: f"permutation({width})")
    assert_is("slab(width=3)", stats.uniform(0, 3))
    assert_is("rayleigh(width=3)", stats.rayleigh(scale=3))
    assert_is("rayleigh(3)", stats.rayleigh(loc=3))
    assert as_any_distribution("deal(5)").shape == (5,)
    report = rh.validate("uniform.inversion(high=2)", "slab(width=2)", seed=1, draws=10**4)
    # A new process would not know the family.
    assert (report.verdict, report.command[:20]) == ("pass", "rngharness.validate(")


def test_a_plug_in_family_must_have_one_meaning(register):
    register("slab.a", lambda width: stats.norm(1000, width))
    register("slab.b", lambda width: stats.norm(1000, math.sqrt(width)))
    register("circle.a", "circle")
    with pytest.raises(rh.HarnessError, match=r"slab\.a and slab\.b state different"):
        as_any_distribution("slab(2)")
    with pytest.raises(rh.HarnessError, match="only by its own name"):
        as_any_distribution("circle")


def test_our_names_work_wherever_a_dist_is_taken(tmp_path):
    swept = rh.validate("poisson.numpy", "poisson(lam={lam})", sweep="lam=1,4", draws=10**4, seed=1)
    assert swept.verdict == "pass"
    campaign = tmp_path / "c.toml"
    entry = 'subject = "normal.numpy", dist = "normal(loc=1)", test = "ks", draws = 10000'
    campaign.write_text(f'validate = [{{{entry}, expect = "fail"}}]')
    assert rh.run(campaign).verdict == "pass"
    sampler = rh.make_sampler("any.inversion(dist=exponential(2))", generator=[0.5])
    assert sampler.sample(1) == pytest.approx(2 * math.log(2))


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        ("norm", "normal"),
        ("scipy.stats.norm(1, 2)", "normal(loc=1, scale=2)"),
        ("Normal(sigma=2)", "normal(scale=2)"),
        ("expon(0, 2)", "exponential(scale=2)"),
        ("exponential(2)", "exponential(scale=2)"),
        ("poisson(30)", "poisson(lam=30)"),
        ("poisson(mu=3)", "poisson(lam=3)"),
        ("uniform", "uniform"),
        ("uniform(2, 3)", "uniform(low=2, high=5)"),
        ("uniform(2, high=3)", "uniform(low=2, high=3)"),
        ("geom(0.2)", "geometric(p=0.2, q=1)"),
        ("randint(0, 6, loc=1)", "discrete_uniform(low=1, high=7)"),
        ("lognorm(2)", "lognormal(mean=0, sigma=2)"),
        ("triang(0.25, 1, 4)", "triangular(left=1, mode=2, right=5)"),
        ("erlang(3)", "erlang(k=3)"),
        ("subset(10, 3)", "subset(n=10, k=3)"),
    ],
)
def test_compare_reads_a_name_as_dist_does(text, ours):
    assert for_samplers(parse_spec(text)) == parse_spec(ours)


def test_compare_selects_the_methods_of_scipys_name():
    report = rh.compare("geom(0.5)", draws=10**4, time=0.05)
    assert sorted((row["name"], row["verdict"]) for row in report.rows) == [
        ("geometric.exponential_floor(p=0.5, q=1)", "pass"),
        ("geometric.inversion(p=0.5, q=1)", "pass"),
    ]


def test_compare_sweeps_one_of_scipys_parameters():
    report = rh.compare("expon(scale=1/{rate})", sweep="rate=1,2", draws=10**4, time=0.05)
    rows = [row for row in report.rows if row["method"] == "exponential.numpy"]
    assert [row["name"] for row in rows] == [f"exponential.numpy(scale={x})" for x in (1.0, 0.5)]


@pytest.mark.parametrize("text", ["gamma(2, 3)", "expon(loc=1)", "chi2(3, scale=2)", "laplace"])
def test_compare_refuses_what_no_sampler_states(text):
    with pytest.raises(rh.HarnessError, match=r"any\.inversion\(dist="):
        rh.compare(text)


def test_a_distribution_is_no_sampler_under_either_name():
    with pytest.raises(rh.HarnessError, match=r"norm is a distribution; .* normal\.polar"):
        rh.validate("norm")


@pytest.mark.parametrize(
    ("kind", "name", "chosen"),
    [
        ("variates", "ks", ["kolmogorov_smirnov"]),
        ("uniform", "kolmogorov_smirnov", ["ks"]),
        ("streams", "cell_counts", ["chi_square"]),
        ("variates", "autocorrelation", ["lagged_correlation"]),
        ("variates", "repeats", ["distinct_values", "missing_repeats"]),
        ("variates", "distinct_values", ["distinct_values"]),
        ("objects", "moments", ["named_moments"]),
        ("reference", "moments", ["reference_moments"]),
        ("process", "support", ["arrival_times"]),
    ],
)
def test_a_test_goes_by_the_names_of_its_counterparts(kind, name, chosen):
    assert list(select_tests(KINDS[kind], None, name)) == chosen


@pytest.mark.parametrize(("kind", "name"), [("variates", "poker"), ("uniform", "moments")])
def test_a_test_without_a_counterpart_is_refused(kind, name):
    with pytest.raises(rh.HarnessError, match=f"the test {name} (is|has no counterpart) for "):
        select_tests(KINDS[kind], None, name)


def test_a_failure_says_where_our_geometric_distribution_starts():
    report = rh.validate(lambda rng, size: rng.geometric(0.2, size), "geometric(0.2)", seed=1)
    assert report.verdict == "fail"
    assert any("from 1, which is geom(p)" in note for note in report.notes)


@pytest.mark.parametrize("spec", ["randint(loc=3)", "laplace(mu=1)"])
def test_compare_drops_no_parameter(spec):
    with pytest.raises(rh.HarnessError, match=r"both low and high|parameter 'mu'"):
        rh.compare(spec)
