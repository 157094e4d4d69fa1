"""What is registered, built in or from plug-ins."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

from rngharness.contracts.generator import GENERATORS
from rngharness.contracts.process import PROCESSES
from rngharness.contracts.sampler import SAMPLERS
from rngharness.contracts.test import SUITES, TESTS
from rngharness.core.checks import choice
from rngharness.core.registry import Registry, summary_of
from rngharness.core.results.formats import REPORT_FORMATS

Listing = dict[str, Any]

# What every generator or sampler is handed, which is not the user's to write in a spec.
_SUPPLIED = {"seed", "stream", "uniforms", "generator"}


def catalogue(kind: str | None = None) -> dict[str, list[Listing]]:
    """List what is registered, whether built in or from a plug-in.

    Parameters
    ----------
    kind : {"generators", "samplers", "tests", "suites", "formats"}, optional
        The one list wanted; all of them by default. Processes are listed with the samplers.

    Returns
    -------
    dict of str to list of dict
        For each kind, its entries. Every entry has a "name" and a "summary".

    Examples
    --------
    >>> import rngharness as rh
    >>> [entry["parameters"] for entry in rh.catalogue()["samplers"] if "ptrs" in entry["name"]]
    [['lam']]
    """
    if kind is not None:
        choice("kind", kind, _LISTS)
    return {name: list(entries()) for name, entries in _LISTS.items() if kind in (None, name)}


def _entry(name: str, plugin: type, **more: Any) -> Listing:
    parameters = [
        parameter.name
        for parameter in inspect.signature(plugin).parameters.values()
        if parameter.name not in _SUPPLIED and parameter.kind is not parameter.VAR_KEYWORD
    ]
    return {"name": name, "parameters": parameters, "summary": summary_of(plugin), **more}


def _methods(*registries: Registry[Any]) -> Iterator[Listing]:
    for registry in registries:
        for name, method in registry.all().items():
            yield _entry(name, method, flaw=method.flaw)


def _tests() -> Iterator[Listing]:
    for test in sorted(TESTS.all().values(), key=lambda t: (t.suite, t.position, t.name)):
        yield _entry(test.name, test, suite=test.suite)


def _suites() -> Iterator[Listing]:
    for name, suite in SUITES.all().items():
        yield {"name": name, "summary": suite.summary, "default": suite.default}


def _formats() -> Iterator[Listing]:
    for name, output in REPORT_FORMATS.all().items():
        yield {"name": name, "summary": output.summary, "extension": output.extension}


_LISTS: dict[str, Callable[[], Iterator[Listing]]] = {
    "generators": lambda: _methods(GENERATORS),
    "samplers": lambda: _methods(SAMPLERS, PROCESSES),
    "tests": _tests,
    "suites": _suites,
    "formats": _formats,
}
