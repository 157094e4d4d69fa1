"""Samplers that other samplers draw from."""

import copy
from typing import Any, TypeVar

from rngharness.contracts.process import PROCESSES
from rngharness.contracts.sampler import SAMPLERS, Method, Sampler
from rngharness.contracts.sampling.building import build
from rngharness.contracts.sampling.shapes import shape_of
from rngharness.contracts.uniforms import Uniforms
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.spec import Spec, parse_spec
from rngharness.core.user_objects import dereference, is_reference, look_up
from rngharness.stats.distributions.families import unprefixed

MethodT = TypeVar("MethodT", bound=Method)


def build_part(what: str, given: Any) -> Sampler:
    """From a sampler or its function or spec; or by inversion, from a SciPy distribution."""
    if isinstance(given, Sampler):
        return given
    if _is_distribution(given):
        given = Spec("any.inversion", (), {"dist": dereference(given)})
    part = build(*look_up(given, [SAMPLERS, PROCESSES]))
    if not isinstance(part, Sampler):
        raise HarnessError(f"{what} must be a sampler, but {part.name} is a process")
    require(not shape_of(part), f"{what} must be a sampler of numbers, which {part.name} is not")
    return part


def copy_on(part: MethodT, uniforms: Uniforms) -> MethodT:
    """A copy that runs on `uniforms`, so that the user's own object keeps its generator."""
    twin = copy.copy(part)
    twin.attach(uniforms)
    return twin


def _is_distribution(given: Any) -> bool:
    if isinstance(given, str) and is_reference(given):
        given = look_up(given, [])[0]
    elif isinstance(given, str | Spec):
        name = (parse_spec(given) if isinstance(given, str) else given).name
        return "." not in unprefixed(name)
    return hasattr(given, "cdf")
