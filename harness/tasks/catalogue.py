"""What is registered, built in or from plug-ins."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

from rngharness import registry
from rngharness.contracts.summary import summary_of
from rngharness.errors import unknown_name

Entry = dict[str, Any]

# What every generator or sampler is handed, which is not the user's to write in a spec.
_SUPPLIED = {"seed", "stream", "uniforms", "generator"}


def catalogue(kind: str | None = None) -> dict[str, list[Entry]]:
    """The entries of one kind, or of all: generators, samplers, tests, suites and formats."""
    if kind is not None and kind not in KINDS:
        raise unknown_name("kind", kind, KINDS)
    return {name: list(entries()) for name, entries in KINDS.items() if kind in (None, name)}


def _entry(name: str, plugin: type, **more: Any) -> Entry:
    parameters = [
        parameter.name
        for parameter in inspect.signature(plugin).parameters.values()
        if parameter.name not in _SUPPLIED and parameter.kind is not parameter.VAR_KEYWORD
    ]
    return {"name": name, "parameters": parameters, "summary": summary_of(plugin), **more}


def _generators() -> Iterator[Entry]:
    for name, generator in registry.generators.all().items():
        yield _entry(name, generator, flaw=generator.flaw)


def _samplers() -> Iterator[Entry]:
    for name, sampler in registry.samplers.all().items():
        yield _entry(name, sampler, flaw=sampler.flaw)
    for name, process in registry.processes.all().items():
        yield _entry(name, process, flaw=process.flaw)


def _tests() -> Iterator[Entry]:
    for test in sorted(registry.tests.all().values(), key=lambda t: (t.suite, t.position, t.name)):
        yield _entry(test.name, test, suite=test.suite)


def _suites() -> Iterator[Entry]:
    for name, suite in registry.suites.all().items():
        yield {"name": name, "summary": suite.summary, "default": suite.default}


def _formats() -> Iterator[Entry]:
    for name, output in registry.formats.all().items():
        yield {"name": name, "summary": output.summary, "extension": output.extension}


KINDS: dict[str, Callable[[], Iterator[Entry]]] = {
    "generators": _generators,
    "samplers": _samplers,
    "tests": _tests,
    "suites": _suites,
    "formats": _formats,
}
