"""The details that every report on a sampler or a process has."""

from dataclasses import astuple
from typing import Any

from rngharness.contracts.sampler import Usage
from rngharness.core.results.model import Result


def details_of(
    usage: Usage | None = None, fingerprint: str | None = None, error: Result | None = None
) -> dict[str, Any]:
    """The keys for `compare` and `diff` to read.

    `error` is the result of the test of a declared approximation.
    """
    variates, uniforms, proposals, accepted = astuple(usage or Usage(0, None))
    return {
        "uniforms_per_variate": uniforms / variates if uniforms and variates else None,
        "acceptance_rate": (accepted or 0) / proposals if proposals else None,
        "fingerprint": fingerprint,
        "measured_error": error and error.statistic,
        "error_shows_at": error and error.parameters.get("error_shows_at"),
    }
