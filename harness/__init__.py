"""Certify random number generators, validate samplers and compare their efficiency."""

import importlib
from typing import TYPE_CHECKING, Any

from rngharness.core.version import VERSION

if TYPE_CHECKING:
    from rngharness.contracts.block import Block as Block
    from rngharness.contracts.block import Stream as Stream
    from rngharness.contracts.draws import Draws as Draws
    from rngharness.contracts.generator import Generator as Generator
    from rngharness.contracts.hypothesis import NullHypothesis as NullHypothesis
    from rngharness.contracts.sampler import Sampler as Sampler
    from rngharness.contracts.test import Test as Test
    from rngharness.contracts.test import register_test as register_test
    from rngharness.core.errors import HarnessError as HarnessError
    from rngharness.core.results.exhibits import Figure as Figure
    from rngharness.core.results.exhibits import Series as Series
    from rngharness.core.results.exhibits import Table as Table
    from rngharness.core.results.model import Finding as Finding
    from rngharness.core.results.model import Measurement as Measurement
    from rngharness.core.results.model import Result as Result
    from rngharness.core.results.model import Skip as Skip
    from rngharness.core.results.report import Report as Report
    from rngharness.inputs.registration import register_generator as register_generator
    from rngharness.inputs.registration import register_sampler as register_sampler
    from rngharness.inputs.uniform.make_generator import make_generator as make_generator
    from rngharness.inputs.variates.make_sampler import make_sampler as make_sampler
    from rngharness.tasks.catalogue import catalogue as catalogue
    from rngharness.tasks.certify import certify as certify
    from rngharness.tasks.generate import generate as generate
    from rngharness.tasks.inspect import inspect as inspect
    from rngharness.tasks.validate import validate as validate
    from rngharness.tasks.validate_process import validate_process as validate_process
    from rngharness.workflows.compare import compare as compare
    from rngharness.workflows.diff import diff as diff
    from rngharness.workflows.history.run import history as history
    from rngharness.workflows.load import load as load
    from rngharness.workflows.run import run as run

__version__ = VERSION

# Each name is imported on first use: a command should not pay for the libraries of the others.
_EXPORTS = {
    "contracts.block": ["Block", "Stream"],
    "contracts.draws": ["Draws"],
    "contracts.generator": ["Generator"],
    "contracts.hypothesis": ["NullHypothesis"],
    "contracts.sampler": ["Sampler"],
    "contracts.test": ["Test", "register_test"],
    "core.errors": ["HarnessError"],
    "core.results.exhibits": ["Figure", "Series", "Table"],
    "core.results.model": ["Finding", "Measurement", "Result", "Skip"],
    "core.results.report": ["Report"],
    "inputs.registration": ["register_generator", "register_sampler"],
    "inputs.uniform.make_generator": ["make_generator"],
    "inputs.variates.make_sampler": ["make_sampler"],
    "tasks.catalogue": ["catalogue"],
    "tasks.certify": ["certify"],
    "tasks.generate": ["generate"],
    "tasks.inspect": ["inspect"],
    "tasks.validate": ["validate"],
    "tasks.validate_process": ["validate_process"],
    "workflows.compare": ["compare"],
    "workflows.diff": ["diff"],
    "workflows.history.run": ["history"],
    "workflows.load": ["load"],
    "workflows.run": ["run"],
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_MODULE_OF)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'rngharness' has no attribute {name!r}")
        return getattr(importlib.import_module(f"rngharness.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
