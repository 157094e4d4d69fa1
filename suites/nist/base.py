"""What the 15 tests share: cutting sequences, the assessment, and the results that they give."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar

import numpy as np
from scipy import special

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test
from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import check_parameters
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.core.units import counted
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.nist.assessment import Assessment, single_table
from rngharness.suites.nist.bits import Bits, Cutter
from rngharness.suites.nist.evidence import EValue
from rngharness.suites.nist.settings import Settings

# Statistics and their p-values, each with a row for a sequence and a column for a label.
Evaluation = tuple[Floats, Floats]

# Sequences evaluated at once, which spreads NumPy's overhead over short ones.
_BATCH = 32


class SequenceTest(Test[Stream, Block]):
    """Reduces each sequence to counts, which give the standard's p-values and an e-value."""

    suite = "nist"
    # What the reference program calls the test, and what a sentence calls it.
    heading: ClassVar[str]
    title: ClassVar[str]
    harm: ClassVar[str] = impact.DEPENDENT
    # The settings besides the length that its figures depend on.
    uses: ClassVar[tuple[str, ...]] = ()
    # The length that the standard recommends, where the test is run on less.
    advised_length: ClassVar[int] = 0

    def __init__(self, stream: Stream, **settings: Any) -> None:
        super().__init__(stream)
        check_parameters("nist", Settings, **settings)
        self.settings = Settings(**settings)
        self.length = self.settings.length
        self._cutter = Cutter(self.length)
        self._assessment = Assessment(len(self.labels), self.settings.corrected)
        self.sequences = 0
        self._latest: Evaluation | None = None

    @property
    def labels(self) -> Sequence[str]:
        """A name for each of a sequence's p-values."""
        return [self.heading]

    @property
    def least_length(self) -> int:
        """The shortest sequence that the test is run on, with these settings."""
        return 100

    def unmet_advice(self) -> Iterator[str]:
        """What the standard recommends for this test, where the settings are otherwise."""
        if self.length < self.advised_length:
            yield f"sequences of at least {self.advised_length:,} bits, not {self.length:,}"

    @abstractmethod
    def count(self, bits: Bits) -> Array:
        """All that the test needs to know of one sequence."""

    @abstractmethod
    def evaluate(self, counts: Array) -> Evaluation:
        """The standard's figures, given the counts of each sequence, for those that it covers."""

    @cached_property
    @abstractmethod
    def e_value(self) -> EValue:
        """The e-value on which the verdict rests."""

    def accumulate(self, counts: Array) -> None:
        """Give each sequence's counts to the e-value, in the form that it takes."""
        self.e_value.add(counts)

    def skip_reason(self) -> str:
        """Why there is no p-value yet."""
        if self.length < self.least_length:
            lengths = [name for name in self.uses if name != "corrected"]
            given = "".join(f" with {name}={getattr(self.settings, name)}" for name in lengths)
            return f"needs sequences of {self.least_length:,} bits{given}, not {self.length:,}"
        return (
            f"needs {self.length:,} bits and has {self._cutter.held:,}; "
            '--suite "nist(length=N)" tests shorter sequences'
        )

    def update(self, block: Block) -> None:
        if self.length < self.least_length:
            return
        counted = map(self.count, self._cutter.cut(block))
        while batch := list(islice(counted, _BATCH)):
            counts = np.stack(batch)
            self.sequences += len(counts)
            self.accumulate(counts)
            statistics, p_values = self.evaluate(counts)
            if len(p_values):
                self._latest = statistics[-1], p_values[-1]
                self._assessment.add(p_values)

    def measure(self) -> Measurements:
        if self._latest is None:
            yield Skip(self.heading, self.skip_reason())
            return
        shared = {name: getattr(self.settings, name) for name in ("length", *self.uses)}
        shared["bits_left_over"] = self._cutter.held
        bits = self.sequences * self.length
        for index, label in enumerate(self.labels):
            evidence = self.e_value.evidence(index).p_value
            if self.sequences == 1:
                facts = shared
                statistic, p_value = (figures[index] for figures in self._latest)
            else:
                facts = shared | self._assessment.facts(index)
                statistic = facts["passed"] / facts["sequences"]
                p_value = self._assessment.p_value(index)
            yield Measurement(label, statistic, p_value, bits, facts, evidence, randomised=False)

    def explain(self, measurement: Measurement) -> Finding:
        fault = self.e_value.evidence(self.labels.index(measurement.label)).fault
        return Finding(self.name, f"NIST's {self.title} test fails: {fault}.", harm=self.harm)

    def cautions(self) -> Iterator[str]:
        if self.sequences:
            yield self._scope()
        if self._latest is not None and (advice := ", and ".join(self.unmet_advice())):
            yield (
                f"For the {self.title} test NIST recommends {advice}. Its p-values may be "
                "inexact; the verdict does not rest on them."
            )

    def exhibits(self) -> Iterable[Exhibit]:
        if self._latest is None:
            return []
        if self.sequences == 1:
            return [single_table(self.labels, self._latest[1], self._scope())]
        return [self._assessment.table(self.labels, self._scope())]

    def _scope(self) -> str:
        constants = "corrected" if self.settings.corrected else "reference program's"
        left = f"; bits left over: {self._cutter.held:,}" if self._cutter.held else ""
        return (
            f"NIST's tests took {counted(self.sequences, 'sequence')} of {self.length:,} bits, "
            f"with the {constants} constants{left}."
        )


def chi_square_test(statistics: Floats, freedom: int | list[int]) -> Evaluation:
    # Rounding can leave a perfect fit a hair below zero.
    return statistics, special.chdtrc(freedom, np.maximum(statistics, 0))
