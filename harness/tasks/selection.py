"""From the user's `--suite` and `--test` to the tests of one run."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from rngharness.contracts.test import SUITES, TESTS, Test
from rngharness.core.checks import check_parameters, require
from rngharness.core.spec import parse_spec
from rngharness.engine.verdict import TestMaker
from rngharness.inputs.kinds import KINDS, Kind

Names = str | Iterable[str] | None

# Each row is one test, under its names for the several kinds of subject.
_COUNTERPARTS = (
    ("ks", "kolmogorov_smirnov"),
    ("chi_square", "cell_counts"),
    ("autocorrelation", "lagged_correlation"),
    ("repeated_blocks", "repeated_stretch"),
    ("repeats", "distinct_values", "missing_repeats", "repeated_draws", "reference_whole_draws"),
    ("support", "object_support", "arrival_times"),
    ("moments", "named_moments", "reference_moments"),
    ("worst_cell", "named_ranges", "reference_margins"),
    ("serial_dependence", "successive_draws"),
    ("joint_bits", "reference_bits"),
    ("joint_tables", "reference_tables"),
    ("acceptance_rate", "thinning_rate"),
)


def as_list(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names or ())


def select_tests(kind: Kind[Any], suites: Names, tests: Names) -> dict[str, TestMaker]:
    """The named suites and tests, or else the default suites of `kind`, by test name.

    A name may carry parameters, as in "nist(length=100000)"; a suite's go to all its tests.
    """
    suite_specs = [parse_spec(text) for text in as_list(suites)]
    test_specs = [parse_spec(text) for text in as_list(tests)]
    for spec in (*suite_specs, *test_specs):
        spec.refuse_arguments()
    wanted: dict[str, Mapping[str, Any]] = {spec.name: spec.parameters for spec in suite_specs}
    if not suite_specs and not test_specs:
        known = SUITES.all().values()
        wanted = {one.name: {} for one in known if one.default and one.domain in kind.domains}
    for name in wanted:
        _check_domain(name, f"the suite {name}", kind)

    members = [test for test in TESTS.all(only=wanted).values() if test.suite in wanted]
    chosen = {test: wanted[test.suite] for test in members}
    for spec in test_specs:
        chosen |= dict.fromkeys(_tests_named(spec.name, kind), spec.parameters)
    require(chosen, f"there are no tests in {', '.join(wanted)}")
    for test, parameters in chosen.items():
        if parameters:
            check_parameters(test.name, partial(test, None), **parameters)
    ordered = sorted(chosen, key=lambda test: (test.suite, test.position, test.name))
    return {test.name: partial(test, **chosen[test]) for test in ordered}


def _tests_named(name: str, kind: Kind[Any]) -> list[type[Test[Any, Any]]]:
    """The test of that name or, if it is for another kind of subject, its counterparts."""
    test = TESTS.get(name)
    if SUITES.get(test.suite).domain not in kind.domains:
        row = (TESTS.get(other) for row in _COUNTERPARTS if name in row for other in row)
        if suited := [other for other in row if SUITES.get(other.suite).domain in kind.domains]:
            return suited
        require(
            not any(name in row for row in _COUNTERPARTS),
            f"the test {name} has no counterpart for {kind.noun}",
        )
    _check_domain(test.suite, f"the test {name}", kind)
    return [test]


def _check_domain(suite: str, what: str, kind: Kind[Any]) -> None:
    domain = SUITES.get(suite).domain
    require(domain in kind.domains, f"{what} is for {KINDS[domain].noun}, not {kind.noun}")
