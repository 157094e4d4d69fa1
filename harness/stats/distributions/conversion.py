"""From whatever the user passed as `dist`, to a distribution."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rngharness.core.callables import ArrayFunction
from rngharness.core.checks import check_parameters, require
from rngharness.core.errors import HarnessError, users_code
from rngharness.core.spec import Spec, parse_spec
from rngharness.core.tensors import untensored
from rngharness.stats.distributions.base import Distribution
from rngharness.stats.distributions.from_scipy import from_name, from_scipy, is_scipy_distribution
from rngharness.stats.distributions.table import from_table

# Users' CDFs are often series or numerical integrals.
_OWN_ACCURACY = 1e-8


def as_distribution(given: Any) -> Distribution:
    """From SciPy's object or its spec, a table of probabilities, a CDF or an object with one."""
    if isinstance(given, Distribution):
        return given
    if isinstance(given, str):
        return replace(_specified(parse_spec(given)), spec=given)
    if is_scipy_distribution(getattr(given, "__self__", None)) and given.__name__ == "cdf":
        given = given.__self__
    if is_scipy_distribution(given):
        return from_scipy(given)
    if isinstance(given, Mapping) or (hasattr(given, "items") and hasattr(given, "index")):
        return from_table(list(given.keys()), [chance for _, chance in given.items()])
    if isinstance(given, tuple) and len(given) == 2 and _is_column(given[0]):
        return from_table(*given)
    if isinstance(given, list | tuple) or isinstance(untensored(given), np.ndarray):
        return from_table(None, given)
    if not isinstance(given, type) and (hasattr(given, "cdf") or callable(given)):
        return _own(given)
    raise HarnessError(
        "dist must be a scipy.stats distribution with its parameters, a table "
        f"{{value: probability}} or a CDF, not {given!r}"
    )


def _is_column(given: Any) -> bool:
    return isinstance(given, list | tuple) or np.ndim(given) == 1


def _table(probabilities: Any, values: Any = None) -> Distribution:
    if isinstance(probabilities, Mapping) and values is None:
        return as_distribution(probabilities)
    return from_table(values, probabilities)


def _specified(spec: Spec) -> Distribution:
    if spec.name != "table":
        return from_name(spec)
    check_parameters("table", _table, *spec.arguments, **spec.parameters)
    return _table(*spec.arguments, **spec.parameters)


def _own(given: Any) -> Distribution:
    require(
        not hasattr(given, "batch_shape"),
        "a distribution of tensors cannot be the dist: name SciPy's, give a tensor of "
        "probabilities, or give its method sample as the reference",
    )
    name = getattr(given, "name", None) or getattr(given, "__name__", type(given).__name__)
    with users_code("the reference distribution"):
        low, high = given.support() if hasattr(given, "support") else (-math.inf, math.inf)
    return Distribution(
        "the given function" if name in ("<lambda>", "cdf") else str(name),
        ArrayFunction("the reference CDF", getattr(given, "cdf", given)),
        float(low),
        float(high),
        integer=None,
        accuracy=_OWN_ACCURACY,
        formula=True,
    )
