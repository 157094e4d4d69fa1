"""What the name of a distribution means, whether it is SciPy's or that of a family of samplers."""

import copy
import inspect
import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from rngharness.contracts.process import PROCESSES
from rngharness.contracts.sampler import SAMPLERS
from rngharness.core.checks import check_parameters, choice, finite, require
from rngharness.core.errors import HarnessError, unknown_name, users_code
from rngharness.core.spec import Spec, parse_spec
from rngharness.core.user_objects import dereference
from rngharness.stats.distributions.base import Distribution
from rngharness.stats.distributions.checked_cdf import CheckedCdf
from rngharness.stats.distributions.conversion import as_distribution
from rngharness.stats.distributions.families import FROM_SCIPY, TO_SCIPY, unprefixed
from rngharness.stats.distributions.from_scipy import family_names, parameter_names
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, ObjectDistribution
from rngharness.stats.objects.conversion import as_object_distribution

# The values at which SciPy's loc and scale change nothing.
_UNMOVED = {"loc": 0, "scale": 1}


def as_any_distribution(given: Any) -> Distribution | ObjectDistribution:
    """From whatever the user passed as `dist`, or a sampler states as its `law`."""
    law = translated(given)
    dist = as_object_distribution(law) or as_distribution(law)
    if law is given:
        return dist
    if isinstance(dist, Distribution):
        return replace(dist, spec=given)
    dist = copy.copy(dist)
    dist.spec = given
    return dist


def translated(given: Any, within: tuple[str, ...] = ()) -> Any:
    """The law that a reference, or a spec in our samplers' words, stands for; else `given`.

    Where a name has several readings, the first that knows all its keywords is taken: SciPy's,
    that of the built-in family, then the methods' own. `within` holds the families that led here.
    """
    given = dereference(given)
    if not isinstance(given, str):
        return given
    spec = parse_spec(given)
    theirs = _direct_parameters(unprefixed(spec.name))
    if theirs is not None and _knows(theirs, spec):
        return given
    ours = _parameters(TO_SCIPY[spec.name]) if spec.name in TO_SCIPY else None
    if ours is not None and _knows(ours, spec):
        return _in_scipys_words(spec)
    methods = SAMPLERS.family(spec.name).values()
    if suited := [method for method in methods if _knows(_parameters(method), spec)]:
        return _stated_by(suited, spec, within)
    if spellings := [one for one in (theirs, ours, *map(_parameters, methods)) if one is not None]:
        for key in spec.parameters:
            choice(f"{spec.name} parameter", key, {name for one in spellings for name in one})
        ways = " or ".join(dict.fromkeys(f"({', '.join(one)})" for one in spellings))
        raise HarnessError(f"{spec.name} takes the parameters {ways}, and no mix of them")
    require(not PROCESSES.family(spec.name), f"{spec.name} is a process, not a distribution")
    known = {*family_names(), *OBJECT_DISTRIBUTIONS.all(), *SAMPLERS.families()}
    raise unknown_name(
        "law", spec.name if unprefixed(spec.name) in known else unprefixed(spec.name), known
    )


def for_samplers(spec: Spec) -> Spec:
    """The distribution that `spec` means as a `dist`, under its samplers' name and keywords."""
    name, methods = unprefixed(spec.name), SAMPLERS.family(spec.name).values()
    if not spec.arguments and any(_knows(_parameters(method), spec) for method in methods):
        return spec
    theirs = _direct_parameters(name)
    if theirs is None or (name in TO_SCIPY and not _knows(theirs, spec)):
        stating = [TO_SCIPY[name]] if name in TO_SCIPY else [*methods]
        return _by_keyword(spec, _parameters(stating[0]) if stating else [])
    named = _by_keyword(spec, [key for key in theirs if key != "**"])
    remedy = f'no family of samplers states {spec}; any.inversion(dist="{spec}") draws from it'
    for key in () if "**" in theirs or name in OBJECT_DISTRIBUTIONS else named.parameters:
        choice(f"{name} parameter", key, theirs)
    if name not in FROM_SCIPY:
        lacking = f"no sampler is registered for {name}" if name in OBJECT_DISTRIBUTIONS else remedy
        require(SAMPLERS.family(name), lacking)
        return named
    for key, value in named.parameters.items():
        finite(key, value)
    family, convert = FROM_SCIPY[name]
    ours = convert(**named.parameters)
    for key in ours.keys() - _parameters(TO_SCIPY[family]):
        require(ours.pop(key) == _UNMOVED.get(key), remedy)
    return Spec(family, (), ours)


def _by_keyword(spec: Spec, names: list[str]) -> Spec:
    """`spec` with its positional arguments under the first of `names`."""
    if len(spec.arguments) > len(names):
        spec.refuse_arguments()
    by_place = dict(zip(names, spec.arguments, strict=False))
    return Spec(unprefixed(spec.name), (), by_place).with_parameters(spec.parameters)


def _direct_parameters(name: str) -> list[str] | None:
    """The parameters of a distribution that needs no translation; None if `name` is not one."""
    if name in OBJECT_DISTRIBUTIONS:
        return _parameters(OBJECT_DISTRIBUTIONS.get(name))
    return ["probabilities", "values"] if name == "table" else parameter_names(name)


def _parameters(function: Any) -> list[str]:
    """The names in a signature, with "**" for any keyword at all."""
    parameters = inspect.signature(function).parameters.values()
    return ["**" if one.kind is one.VAR_KEYWORD else one.name for one in parameters]


def _knows(names: list[str], spec: Spec) -> bool:
    return "**" in names or spec.parameters.keys() <= {*names}


def _in_scipys_words(spec: Spec) -> str:
    convert = TO_SCIPY[spec.name]
    check_parameters(spec.name, convert, *spec.arguments, **spec.parameters)
    given = inspect.signature(convert).bind(*spec.arguments, **spec.parameters).arguments
    try:
        for key, value in given.items():
            finite(key, value)
        law = repr(convert(**given))
        as_distribution(law)
    except HarnessError as error:
        raise HarnessError(f"{spec}: {error}") from None
    return law


def _stated_by(methods: Iterable[Any], spec: Spec, within: tuple[str, ...]) -> Any:
    """The law on which the methods agree. One may refuse parameters that another allows."""
    require(spec.name not in within, f"the law of {spec.name} is stated only by its own name")
    laws, refusals = {}, []
    for method in methods:
        try:
            check_parameters(method.name, method, *spec.arguments, **spec.parameters)
            with users_code(f"the set-up of {method.name}"):
                law = method(*spec.arguments, **spec.parameters).law
            require(law is not None, f"{method.name} states no distribution")
            laws[method.name] = translated(law, (*within, spec.name))
        except HarnessError as error:
            refusals.append(error)
    if not laws:
        raise refusals[0]
    first, *others = laws
    for other in others:
        same = _agree(laws[first], laws[other])
        require(same, f"{spec} is ambiguous: {first} and {other} state different distributions")
    return laws[first]


def _agree(*laws: Any) -> bool:
    one, other = map(as_any_distribution, laws)
    if isinstance(one, Distribution) and isinstance(other, Distribution):
        cdfs = [CheckedCdf(dist, np.zeros(1), sys.float_info.max) for dist in (one, other)]
        x = np.union1d(*(checked.points for checked in cdfs))
        return one.origin == other.origin and np.allclose(cdfs[0].cdf(x), cdfs[1].cdf(x), atol=1e-6)
    return one.name == other.name
