"""A generator from its spec."""

from typing import Any

from rngharness import registry
from rngharness.contracts.generator import Generator
from rngharness.spec import parse_spec


def make_generator(spec: str, *, seed: int | None = None, **parameters: Any) -> Generator:
    parsed = parse_spec(spec)
    factory: Any = registry.generators.get(parsed.name)
    generator: Generator = factory(seed=seed, **parsed.parameters, **parameters)
    generator.seed, generator.spec = seed, spec
    return generator
