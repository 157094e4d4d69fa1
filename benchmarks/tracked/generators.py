"""Every registered generator."""

import rngharness as rh
from rngharness import registry
from rngharness.spec import Spec
from rngharness.tasks.make_generator import seed_for

from .per_item import PerItem


class Generators(PerItem):
    params = (list(registry.generators.all()),)
    generator = None

    def setup(self, name: str) -> None:
        # asv calls this before every sample, in a process that serves one name.
        if self.generator is None:
            if name not in registry.generators:
                raise NotImplementedError("not in this commit")
            spec = repr(Spec(name, (), registry.generators.get(name).example))
            self.generator = rh.make_generator(spec, seed=seed_for(spec, 1))
            self.buffer = self.generator.raw(self.items)

    def time_per_number(self, name: str) -> None:
        self.measure(lambda: self.generator.fill(self.buffer))
