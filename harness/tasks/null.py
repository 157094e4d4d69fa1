"""What a sampler or a process is judged against."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rngharness.contracts.process import PROCESSES, Process
from rngharness.contracts.sampler import SAMPLERS
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError, concerning
from rngharness.inputs.resolve import Subject, resolve

if TYPE_CHECKING:
    from rngharness.stats.distributions.base import Distribution
    from rngharness.stats.objects.base import ObjectDistribution


@dataclass(frozen=True)
class Null:
    """The null hypothesis as the user gave it. It is empty for a subject that states its own."""

    dist: Any = None
    reference: Any = None
    # For a Poisson process.
    rate: Any = None
    horizon: Any = None
    period: Any = None

    @cached_property
    def distribution(self) -> "Distribution | ObjectDistribution | None":
        if self.dist is None:
            return None
        # Imported late: it brings scipy.stats, which a run on a generator does without.
        from rngharness.contracts.sampling.laws import as_any_distribution

        with concerning("dist"):
            return as_any_distribution(self.dist)

    @cached_property
    def reference_subject(self) -> Subject | None:
        return None if self.reference is None else find_reference(self.reference)

    @property
    def shape(self) -> tuple[int, ...] | None:
        """The shape of a draw: () for a number, and None without a distribution."""
        return None if self.distribution is None else getattr(self.distribution, "shape", ())


def dist_as_text(dist: Any) -> Any:
    """The spec of a distribution that has one, since a flag takes only text; else `dist` itself."""
    if not isinstance(dist, str | None):
        with suppress(HarnessError):  # in a sweep it may be a function of the parameters
            return getattr(Null(dist).distribution, "spec", None) or dist
    return dist


def find_reference(given: Any) -> Subject:
    """The reference as a subject. One of SciPy's distributions stands for its own sampler."""
    sampler = given.rvs if hasattr(given, "rvs") and not callable(given) else given
    with concerning("reference"):
        subject = resolve(sampler, [SAMPLERS, PROCESSES], files="first")
        require(not subject.is_a(Process), "a process cannot be a reference")
    return subject
