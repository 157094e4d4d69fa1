"""Whether a sampler's draws are numbers, or objects such as permutations and vectors."""

from typing import Any

from rngharness.contracts.sampler import Method
from rngharness.core.errors import HarnessError
from rngharness.core.registry import guarded, is_built_in


def shape_under(law: Any) -> tuple[int, ...]:
    """The shape of a draw: () for a number, and for a law that `validate` will refuse."""
    if law is None:
        return ()
    # It brings scipy.stats, which a built-in sampler does without until it is judged.
    from rngharness.contracts.sampling.laws import translated
    from rngharness.stats.objects.conversion import as_object_distribution

    try:
        dist = as_object_distribution(translated(law))
    except HarnessError:
        return ()
    return () if dist is None else dist.shape


def shape_of(method: Method) -> tuple[int, ...]:
    """The shape of a draw, as far as the method states it."""
    if is_built_in(type(method)):
        return getattr(method, "variate_shape", ())
    with guarded(method, f"the sampler {method.name}"):
        return shape_under(getattr(method, "law", None))
