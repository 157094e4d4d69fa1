"""What a subject consumes. It is counted on a seeded stream, so the figures repeat exactly."""

import hashlib
import math

import numpy as np

from rngharness.inputs.objects.opening import exact_bytes
from rngharness.workflows.comparison.candidates import Running
from rngharness.workflows.comparison.rows import Row

_BATCHES = 16
_LARGEST_BATCH = 1 << 13
_UNIFORMS_PER_BATCH = 1 << 18


def count(running: Running, row: Row) -> None:
    """Fill in the row's counts, with what theory expects of them, and the stream's digest."""
    method = running.method
    row.flaw = running.flaw
    row.error_bound = getattr(method, "error_bound", None)
    # A generator uses one for each, and a program's cannot be seen.
    plain = 1 if method is None and running.usage().uniforms is not None else None
    row.expected_uniforms = plain if method is None else method.expected_uniforms
    row.expected_acceptance = None if method is None else method.expected_acceptance

    # Even, for the methods that make variates in pairs.
    cost = max(row.expected_uniforms or 1, running.numbers)
    size = 2 * math.ceil(min(_LARGEST_BATCH, _UNIFORMS_PER_BATCH / cost) / 2)
    digest, totals = hashlib.sha256(), [(0, 0)]
    for _ in range(_BATCHES):
        digest.update(exact_bytes(running.draw(size)))
        usage = running.usage()
        totals.append((usage.variates, usage.uniforms or 0))
    row.variates = usage.variates
    # Only its draws show whether a function uses the generator that it is given.
    seeded = method is None or method.seed is not None
    row.digest = digest.hexdigest() if running.reproducible and seeded else None
    if usage.uniforms is not None and usage.variates:
        row.uniforms_per_variate = mean = usage.uniforms / usage.variates
        variates, uniforms = np.diff(totals, axis=0).T
        spread = float(np.std(uniforms - mean * variates, ddof=1))
        row.uniforms_error = spread * math.sqrt(_BATCHES) / usage.variates
    if usage.proposals:
        row.acceptance_rate = (usage.accepted or 0) / usage.proposals
