"""The distribution by which to judge a user's function, which states none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from rngharness.contracts.sampler import Sampler
from rngharness.contracts.sampling.laws import as_any_distribution
from rngharness.core.spec import parse_spec
from rngharness.inputs.kinds import VARIATES
from rngharness.stats.objects.families.subset import Subset
from rngharness.workflows.comparison.candidates import MethodCandidate
from rngharness.workflows.comparison.programs import ProgramCandidate
from rngharness.workflows.comparison.rows import Entry


def assign_distributions(entries: Sequence[Entry], given: Any) -> Iterator[str]:
    """Give each subject that states none `given`, or else that on which its rivals agree.

    This comes before any draw, since the shape of a draw helps to read a function's signature.
    """
    unstated, stated = [], []
    for entry in entries:
        candidate = entry.candidate
        if isinstance(candidate, ProgramCandidate) and candidate.kind is VARIATES:
            unstated.append(entry)
        elif isinstance(candidate, MethodCandidate):
            with entry.guard():
                method = candidate.request.build_method()
                if isinstance(method, Sampler) and method.law is None:
                    unstated.append(entry)
                elif isinstance(method, Sampler):
                    stated.append(method.law)
    dist = None if given is None else as_any_distribution(given)
    if dist is not None and stated:
        yield "A subject that states its own distribution is judged by that, whatever dist says."
    if unstated and dist is None:
        dists = [_in_any_order(as_any_distribution(one)) for one in stated]
        # Only those with a spec can be known to be the same.
        if len(dists) == 1 or (dists and dists[0].spec and len({dist.spec for dist in dists}) == 1):
            dist = dists[0]
    for entry in unstated:
        entry.candidate.request = entry.candidate.request.changed(dist=dist)
        if dist is not None and given is None:
            yield (
                f"{entry.row.method} states no distribution, so it was judged by that of its "
                f"rivals, {dist.name}."
            )


def _in_any_order(dist: Any) -> Any:
    """That a rival's subsets come in a random order does not oblige the user's to."""
    if not (isinstance(dist, Subset) and dist.spec):
        return dist
    spec = parse_spec(dist.spec)
    kept = {key: value for key, value in spec.parameters.items() if key != "ordered"}
    return as_any_distribution(repr(replace(spec, parameters=kept)))
