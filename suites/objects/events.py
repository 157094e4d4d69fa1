"""How often each event happens: where an item lands, what follows what, which are chosen."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from rngharness.contracts.objects import ObjectDraws, ObjectHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.objects.base import Events
from rngharness.stats.objects.scores import binomial_deviances
from rngharness.stats.pvalues import binomial_tails, either_tail, least_of
from rngharness.stats.words import figure, how_often, rounded_up, times
from rngharness.suites.objects.base import ObjectTest
from rngharness.suites.sampler_toolkit.object_figures import heat_map
from rngharness.suites.sampler_toolkit.object_words import sentence

# The chi-square takes a count for normal once its variance is this large.
_LEAST_VARIANCE = 50
# Weights may have been rounded to float32.
_RELATIVE_ERROR = 1e-6
_ABSOLUTE_ERROR = 1e-13
_HARM = "Whatever is dealt, sampled or assigned this way favours some outcomes."


class _EventTest(ObjectTest):
    def __init__(self, stream: ObjectHypothesis) -> None:
        super().__init__(stream)
        self._tables: dict[str, Events] = {}

    def wants(self, events: Events) -> bool:
        return True

    def take(self, block: ObjectDraws) -> None:
        for events in filter(self.wants, block.events):
            if events.label not in self._tables:
                zeros = np.zeros(events.counts.shape, np.int64)
                self._tables[events.label] = replace(events, counts=zeros)
            total = self._tables[events.label].counts
            total += events.counts


@register_test
class EventCounts(_EventTest):
    """Where items land, what follows what, which are chosen, parity, and whole outcomes.

    The least likely count of each table, by its exact binomial p-value with a Bonferroni
    correction.

    References
    ----------
    Diaconis, P. (1989). A generalization of spectral analysis with application to ranked data.
        Annals of Statistics 17(3), 949-979.
    """

    name = "event_counts"
    position = -4
    depth = 3

    def measure(self) -> Measurements:
        # For each table, the place of its least likely count.
        self._worst: dict[str, int] = {}
        return [self._one_event(label, events) for label, events in self._tables.items()]

    def _one_event(self, label: str, events: Events) -> Measurement:
        counts = events.counts.ravel()
        chances = np.broadcast_to(events.chances, events.counts.shape).ravel()
        slack = _RELATIVE_ERROR * chances + _ABSOLUTE_ERROR
        nearest = np.clip(counts / self.n, np.maximum(chances - slack, 0), chances + slack)
        worst = self._worst[label] = int(binomial_deviances(counts, self.n, nearest).argmax())
        tails = binomial_tails(counts[worst], self.n, nearest[worst])
        p_value = least_of(2 * min(tails), int(np.count_nonzero(chances)) or 1)
        facts = {"expected": self.n * float(chances[worst])}
        return Measurement(label, counts[worst], p_value, self.n, facts, randomised=False)

    def finding(self, measurement: Measurement) -> Finding:
        label = measurement.label
        events = self._tables[label]
        place = [int(i) for i in np.unravel_index(self._worst[label], events.counts.shape)]
        count, expected = int(measurement.statistic), measurement.parameters["expected"]
        seen = f"{times(count)} in {self.n:,} draws, where {figure(expected)} would be expected"
        degree = f"{how_often(count / expected)}: " if count and expected >= 0.5 else ""
        facts = {"count": count, "expected": expected, "table": label, "index": place}
        return Finding("event", sentence(f"{events.name(*place)} {degree}{seen}"), facts, _HARM)

    def rules_out(self, threshold: float) -> str | None:
        events = next((one for one in self._tables.values() if not np.ndim(one.chances)), None)
        if events is None:
            return None
        chance, level = events.chances, threshold / (4 * len(self._tables) * events.counts.size)
        # By Bernstein's inequality: a count that fails, and a mean that gives it 99 times in 100.
        mean, needed = self.n * chance * (1 + _RELATIVE_ERROR), -math.log(level)
        failing = mean + math.sqrt(2 * mean * needed) + 2 * needed / 3 + 1
        reaching = (math.sqrt(failing + math.log(100) / 2) + math.sqrt(math.log(100) / 2)) ** 2
        if reaching >= self.n:
            return None
        excess = rounded_up(100 * (reaching / (self.n * chance) - 1))
        example = events.name(*[0] * events.counts.ndim)
        return (
            f"In the table of {events.label}, an event (such as that {example}) that is "
            f"{excess}% too frequent would have been found."
        )

    def exhibits(self) -> Iterator[Exhibit]:
        first = [label for label, events in self._tables.items() if events.axes][:1]
        for events in (self._tables[label] for label in dict.fromkeys([*self.explained, *first])):
            if events.axes:
                expected = self.n * np.broadcast_to(events.chances, events.counts.shape)
                yield heat_map(events.label, events.counts, expected, events.axes)


@register_test
class EventScatter(_EventTest):
    """Many events that are each a little too frequent, and counts that are too even.

    Pearson's chi-square on each table whose events are equally likely. For where items land it is
    Anderson's test of rankings.

    References
    ----------
    Anderson, R. L. (1959). Use of contingency tables in the analysis of consumer preference
        studies. Biometrics 15(4), 582-590.
    """

    name = "event_scatter"
    position = -3
    depth = 2

    def wants(self, events: Events) -> bool:
        return bool(events.df)

    def measure(self) -> Measurements:
        for label, events in self._tables.items():
            yield self._all_events(label, events, events.df or 0)

    def _all_events(self, label: str, events: Events, df: int) -> Measurement | Skip:
        counts, chance = events.counts.ravel(), float(events.chances)
        variance = self.n * chance * (1 - chance)
        if variance < _LEAST_VARIANCE:
            return Skip(label, f"needs {_LEAST_VARIANCE * self.n / variance:,.0f} draws")
        # The counts are tied by their fixed sums, which shrinks the degrees of freedom.
        scale = df / len(counts)
        statistic = scale * float(np.square(counts - self.n * chance).sum()) / variance
        ratio = scale * 2 * float(binomial_deviances(counts, self.n, chance).sum())
        p_far = float(special.chdtrc(df, min(statistic, ratio)))
        p_close = float(special.chdtr(df, statistic + (len(counts) / 8 + 1) / variance))
        facts = {"df": df, "too_even": p_close < p_far}
        evidence = either_tail(2 * p_far, p_close)
        return Measurement(label, statistic, p_far, self.n, facts, evidence, randomised=False)

    def finding(self, measurement: Measurement) -> Finding:
        spread = math.sqrt(measurement.statistic / measurement.parameters["df"])
        counts = f"The counts of {measurement.label}"
        if measurement.parameters["too_even"]:
            text = f"{counts} are too even: {spread:.0%} of chance's scatter."
            return Finding("too_even", text, harm="Simulated variability is too small.")
        text = f"{counts} scatter {spread:.3g} times as widely as by chance."
        return Finding("uneven", text, {"ratio": spread}, _HARM)
