"""From what the user passed as `dist`, to a distribution of objects if it is one."""

import inspect
from typing import Any

from rngharness.core.checks import check_parameters
from rngharness.core.errors import HarnessError
from rngharness.core.spec import Spec, parse_spec, plain_value
from rngharness.stats.distributions.families import unprefixed
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, ObjectDistribution

_LONGEST_TITLE = 120
_LONGEST_SPEC = 2000


def as_object_distribution(given: Any) -> ObjectDistribution | None:
    """From a spec or one of SciPy's frozen distributions; None for anything else."""
    if isinstance(given, ObjectDistribution):
        return given
    if isinstance(given, str):
        dist = _specified(parse_spec(given))
        if dist is not None:
            dist.spec = given
        return dist
    if not type(given).__module__.startswith("scipy.stats._multivariate"):
        return None
    name, _, state = type(given).__name__.rpartition("_")
    if name not in OBJECT_DISTRIBUTIONS:
        raise HarnessError(f"{name} cannot be named as dist; give a sampler of it as the reference")
    if state != "frozen":
        raise HarnessError(f"give {name} with its parameters, as in stats.{name}(...)")
    keys = inspect.signature(OBJECT_DISTRIBUTIONS.get(name)).parameters.keys() - {"allow_singular"}
    return _specified(
        Spec(name, (), {key: plain_value(getattr(given, key)) for key in sorted(keys)})
    )


def _specified(spec: Spec) -> ObjectDistribution | None:
    name = unprefixed(spec.name)
    if name not in OBJECT_DISTRIBUTIONS:
        return None
    family = OBJECT_DISTRIBUTIONS.get(name)
    check_parameters(name, family, *spec.arguments, **spec.parameters)
    try:
        dist = family(*spec.arguments, **spec.parameters)
    except HarnessError as error:
        raise HarnessError(f"{name}: {error}") from None
    text = repr(Spec(name, spec.arguments, spec.parameters))
    sides = " by ".join(f"{side:,}" for side in dist.shape)
    dist.name = text if len(text) <= _LONGEST_TITLE else f"{name} with {sides} entries"
    dist.spec = text if len(text) <= _LONGEST_SPEC else None
    return dist
