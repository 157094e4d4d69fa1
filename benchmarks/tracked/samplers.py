"""Every registered sampler and process, on the default generator."""

import math
from typing import Any

import rngharness as rh
from rngharness import registry
from rngharness.registry import Registry

from .per_item import PerItem

# The variates behind a count of uniforms.
_COUNTED = 1 << 20


def _make(kind: Registry[Any], name: str) -> Any:
    if name not in kind:
        raise NotImplementedError("not in this commit")
    return rh.make_sampler(name, seed=1, **kind.get(name).example)


def _uniforms_per_variate(method: Any) -> float:
    """NaN, which asv takes for a skip, where the uniforms are not counted."""
    usage = method.usage
    return math.nan if usage.uniforms is None else usage.uniforms / usage.variates


class Samplers(PerItem):
    params = (list(registry.samplers.all()),)
    sampler = None

    def setup(self, name: str) -> None:
        if self.sampler is None:
            self.sampler = _make(registry.samplers, name)
            self.sampler.sample(self.items)

    def time_per_variate(self, name: str) -> None:
        self.measure(lambda: self.sampler.sample(self.items))

    def track_uniforms_per_variate(self, name: str) -> float:
        self.sampler.sample(_COUNTED)
        return _uniforms_per_variate(self.sampler)

    track_uniforms_per_variate.unit = "uniforms"


class Processes(PerItem):
    params = (list(registry.processes.all()),)
    process = None

    def setup(self, name: str) -> None:
        if self.process is None:
            self.process = _make(registry.processes, name)
            self.runs = math.ceil(self.items / self.process.mean_count)
            self.items = len(self.process.runs(self.runs).times)

    def time_per_arrival(self, name: str) -> None:
        self.measure(lambda: self.process.runs(self.runs))

    def track_uniforms_per_variate(self, name: str) -> float:
        self.process.runs(math.ceil(_COUNTED / self.process.mean_count))
        return _uniforms_per_variate(self.process)

    track_uniforms_per_variate.unit = "uniforms"
