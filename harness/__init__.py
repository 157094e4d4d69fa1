"""Certify random number generators, validate samplers and compare their efficiency."""

import importlib
from typing import TYPE_CHECKING, Any

from rngharness.version import VERSION

if TYPE_CHECKING:
    from rngharness.contracts.block import Block as Block
    from rngharness.contracts.block import Stream as Stream
    from rngharness.contracts.generator import Generator as Generator
    from rngharness.contracts.generator import register_generator as register_generator
    from rngharness.contracts.sampler import Sampler as Sampler
    from rngharness.contracts.sampler import register_sampler as register_sampler
    from rngharness.contracts.test import Measurement as Measurement
    from rngharness.contracts.test import Skip as Skip
    from rngharness.contracts.test import Test as Test
    from rngharness.contracts.test import register_test as register_test
    from rngharness.errors import HarnessError as HarnessError
    from rngharness.results.model import Finding as Finding
    from rngharness.results.model import Result as Result
    from rngharness.results.report import Report as Report
    from rngharness.results.report import load as load
    from rngharness.tasks.catalogue import catalogue as catalogue
    from rngharness.tasks.certify import certify as certify
    from rngharness.tasks.compare import compare as compare
    from rngharness.tasks.diff import diff as diff
    from rngharness.tasks.generate import generate as generate
    from rngharness.tasks.inspect import inspect as inspect
    from rngharness.tasks.make_generator import make_generator as make_generator
    from rngharness.tasks.make_sampler import make_sampler as make_sampler
    from rngharness.tasks.run import run as run
    from rngharness.tasks.validate import validate as validate
    from rngharness.tasks.validate_process import validate_process as validate_process

__version__ = VERSION

# Each name is imported on first use: a command should not pay for the libraries of the others.
_MODULE_OF = {
    "Block": "contracts.block",
    "Stream": "contracts.block",
    "Generator": "contracts.generator",
    "register_generator": "contracts.generator",
    "Sampler": "contracts.sampler",
    "register_sampler": "contracts.sampler",
    "Measurement": "contracts.test",
    "Skip": "contracts.test",
    "Test": "contracts.test",
    "register_test": "contracts.test",
    "HarnessError": "errors",
    "Finding": "results.model",
    "Result": "results.model",
    "Report": "results.report",
    "load": "results.report",
    "catalogue": "tasks.catalogue",
    "certify": "tasks.certify",
    "compare": "tasks.compare",
    "diff": "tasks.diff",
    "generate": "tasks.generate",
    "inspect": "tasks.inspect",
    "make_generator": "tasks.make_generator",
    "make_sampler": "tasks.make_sampler",
    "run": "tasks.run",
    "validate": "tasks.validate",
    "validate_process": "tasks.validate_process",
}
__all__ = sorted(_MODULE_OF)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'rngharness' has no attribute {name!r}")
        return getattr(importlib.import_module(f"rngharness.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
