"""A sweep: judge a sampler at many settings of its parameters, under one alpha."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from rngharness.core.parameters import Sweeps, parse_sweeps
from rngharness.core.results.report import Report
from rngharness.core.results.stopping import deliver

__all__ = ["Sweeps", "run_sweep"]


def run_sweep(validate: Callable[..., Report], keywords: Mapping[str, Any]) -> Report:
    """Call `validate` at each setting. `keywords` are all of its own, the subject first."""
    # Imported late, so that a run at one setting does not wait for them.
    from rngharness.tasks.sweep.calls import SweepCalls
    from rngharness.tasks.sweep.runner import SweepRunner
    from rngharness.tasks.sweep.summary import summarise

    began = time.perf_counter()
    shared = dict(keywords)
    sweeps = parse_sweeps(shared.pop("sweep"))
    calls = SweepCalls(validate, shared, {sweep.parameter: sweep.values[0] for sweep in sweeps})
    record = SweepRunner(calls, sweeps).run()
    return deliver(replace(summarise(record), seconds=time.perf_counter() - began))
