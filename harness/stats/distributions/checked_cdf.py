"""A distribution's CDF, checked: where it can be asked, and that it is a CDF there."""

import math

import numpy as np
from numpy.typing import NDArray

from rngharness.core.arrays import Floats
from rngharness.core.errors import HarnessError, users_code
from rngharness.core.thread_warnings import silenced_warnings
from rngharness.stats.distributions.base import Distribution

# A tail this thin is lost in the rounding of a CDF near 1.
NEGLIGIBLE = 2.0**-51
# A CDF may give out in a tail this thin, which is then counted as one cell.
_THIN_TAIL = 1e-5
# A CDF that underflows or overflows may leave a tail this heavy to be counted as one cell.
_LOST_TAIL = 0.1
# Before it underflows to 0, a CDF that jumps by J goes down in steps from about J to this power.
_LAST_STEPS = 0.95
# A fall this small is numerical noise, and is allowed for.
_NOISE = 1e-7
_BATCH = 8
_NARROWINGS = 24


class CheckedCdf:
    """Users' formulas often hold on the support alone, and SciPy's may give out far in a tail.

    So the CDF is followed outwards from the bulk, and trusted only as far as it behaves.
    """

    def __init__(self, dist: Distribution, hints: Floats, largest: float) -> None:
        """`hints` are values that may lie in the bulk; no draw's size exceeds `largest`."""
        self.dist, self._largest = dist, largest
        self._noise = max(_NOISE, 10 * dist.accuracy)
        self._bulk = start = self._start(hints)
        lowest = max(-largest, math.nextafter(dist.low, -math.inf) - bool(dist.integer))
        below = self._walk(start, lowest)
        above = self._walk(start, min(largest, dist.high, dist.reach))
        # Points from one end of the trusted range to the other, to begin a partition with.
        self.points = np.array([*below[::-1], *above[1:]])
        self.first, self.last = below[-1], above[-1]
        ends = self._raw(np.array([self.first, self.last]))
        self.mass_below, self.mass_above = float(ends[0]), float(1 - ends[1])
        # The sides, -1 or 1, on which the CDF underflows or overflows short of the tail's end.
        self.lost_sides: set[int] = set()

    def cdf(self, x: Floats) -> Floats:
        """0 before the trusted range and 1 after it."""
        values = (x > self.last).astype(np.float64)
        inside = (x >= self.first) & (x <= self.last)
        values[inside] = self._raw(x[inside])
        for place in np.flatnonzero(~self._is_probability(values)):
            if self.first <= x[place] <= self.last:
                self._stop_short_of(x[place], values[place])
        return np.where(x < self.first, 0.0, np.where(x > self.last, 1.0, np.clip(values, 0, 1)))

    def trusts(self, x: Floats) -> NDArray[np.bool_]:
        """Whether the CDF is known at each point."""
        thin = max(NEGLIGIBLE, self.dist.accuracy)
        known_below = (x >= self.first) | (self.mass_below <= thin)
        return known_below & ((x <= self.last) | (self.mass_above <= thin))

    def stop_before_jumps(self, x: Floats, values: Floats, jumps: NDArray[np.intp]) -> None:
        """Allow for jumps after the points `jumps` that come of underflow or overflow.

        Those far out in a tail end the trusted range. A large one elsewhere is the CDF's fault.
        """
        sizes = np.diff(values)
        for jump in sorted(jumps, key=lambda jump: min(values[jump], 1 - values[jump + 1])):
            if not self.first <= x[jump] < self.last:
                continue
            side = -1 if values[jump] < 1 - values[jump + 1] else 1
            tails = values if side < 0 else 1 - values
            lost = tails[jump + (side < 0)]
            if lost <= min(max(2 * sizes[jump], _THIN_TAIL), _LOST_TAIL):
                kept = np.flatnonzero(tails >= lost**_LAST_STEPS)[0 if side < 0 else -1]
                self._end_at(x[kept], values[kept], side)
                self.lost_sides.add(side)
            elif sizes[jump] > max(self._noise, _THIN_TAIL):
                raise HarnessError(
                    f"the reference, {self.dist.name}, jumps from {values[jump]:.4g} to "
                    f"{values[jump + 1]:.4g} at x = {x[jump]:.6g}, where its formula underflows or "
                    "overflows, so the draws were not judged; give a CDF of your own"
                )

    def check_at(self, drawn: Floats) -> None:
        """Beyond its support a formula may do anything, unless draws really fall there."""
        values = self._raw(drawn)
        if len(wrong := np.flatnonzero(~self._is_probability(values))):
            raise self._blame(
                f"returns {values[wrong[0]]:g} at x = {drawn[wrong[0]]:.6g}, where there are "
                "draws (it must be 0 below its support and 1 above)"
            )

    def largest_fall(self, x: Floats, values: Floats) -> float:
        """How far the CDF's `values` at increasing `x` go down, which only noise may make them."""
        falls = np.maximum.accumulate(values) - values
        worst = int(falls.argmax())
        if falls[worst] > self._noise:
            peak = int(values[:worst].argmax())
            raise self._falls(x[[peak, worst]], values[[peak, worst]])
        return float(falls[worst])

    def _stop_short_of(self, hole: float, value: float) -> None:
        """End the trusted range before a point where the CDF gives out, if its tail is thin."""
        x = hole + (self._bulk - hole) * 2.0 ** (np.arange(-64, 1) / 4)
        values, side = self._probe(x), -1 if hole < self._bulk else 1
        tails = values if side < 0 else 1 - values
        thin = self._is_probability(values) & (tails <= _THIN_TAIL)
        if not thin.any():
            raise self._blame(f"returns {value:g} at x = {hole:.6g}")
        # As far in as costs nothing, since one such point seldom comes alone.
        free = np.flatnonzero(thin & (tails <= NEGLIGIBLE))
        place = free[-1] if len(free) else thin.argmax()
        self._end_at(x[place], values[place], side)

    def _end_at(self, x: float, value: float, side: int) -> None:
        if side < 0:
            self.first, self.mass_below = float(x), float(value)
        else:
            self.last, self.mass_above = float(x), float(1 - value)

    def _raw(self, x: Floats) -> Floats:
        x = np.floor(x) if self.dist.integer else x
        values = (x >= self.dist.high).astype(np.float64)
        inside = (x >= self.dist.low) & (x < self.dist.high)
        if inside.any():
            with users_code("the reference CDF"), silenced_warnings():
                # A lone point would reach a formula as a Python float, which it may not take.
                asked = x[inside].repeat(1 + (self.dist.formula and inside.sum() == 1))
                values[inside] = self.dist.cdf(asked)[: inside.sum()]
        return values

    def _probe(self, x: Floats) -> Floats:
        """The raw CDF, but NaN where a formula raises, as math.log does outside its domain."""
        try:
            return self._raw(x)
        except HarnessError:
            if len(x) == 1:
                return np.array([np.nan])
            return np.concatenate([self._probe(one) for one in np.split(x, len(x))])

    def _is_probability(self, values: Floats) -> NDArray[np.bool_]:
        return np.abs(values - 0.5) <= 0.5 + self._noise

    def _start(self, hints: Floats) -> float:
        dist = self.dist
        known = [] if dist.middle is None else [dist.middle]
        usual = [(dist.low + dist.high) / 2, dist.low + 1, dist.high - 1, dist.low, 0.5, 0.0, 2.0]
        x = np.array([*hints, *known, *usual])
        x = np.clip(x[np.abs(x) < self._largest], dist.low, min(dist.high, dist.reach))
        values = self._probe(x)
        valid = self._is_probability(values)
        if not valid.any():
            raise self._blame(f"returns {self._raw(x[:1])[0]:g} at x = {x[0]:.6g}")
        central = valid & (np.abs(values - 0.5) < 0.49)
        return float(x[central.argmax() if central.any() else valid.argmax()])

    def _walk(self, start: float, end: float) -> list[float]:
        """Points from `start` towards `end`, as far as there is probability and the CDF holds."""
        sign = math.copysign(1, end - start)
        powers = np.append(np.arange(-12, 64), np.arange(64, 2200, 8))
        with np.errstate(over="ignore"):
            ladder = start + sign * np.ldexp(abs(start) or 1.0, powers)
        ahead = np.append(ladder[sign * ladder < sign * end], end)
        path, values = [start], [float(self._raw(np.array([start]))[0])]

        def tail(value: float) -> float:
            return 1 - value if sign > 0 else value

        narrowings, failure = 0, None
        while len(ahead) and start != end:
            batch, ahead = ahead[:_BATCH], ahead[_BATCH:]
            for x, value in zip(batch.tolist(), self._probe(batch).tolist(), strict=True):
                if not -NEGLIGIBLE <= tail(value) <= tail(values[-1]) + self._allowed(values[-1]):
                    failure = failure or (path[-1], values[-1], x, value)
                    if tail(values[-1]) <= self.dist.accuracy or narrowings == _NARROWINGS:
                        ahead = ahead[:0]
                        break
                    # The CDF may have turned before the last good point, so go back one more.
                    if len(path) > 1:
                        del path[-1], values[-1]
                    ahead, narrowings = np.linspace(path[-1], x, 2 * _BATCH + 1)[1:], narrowings + 1
                    break
                path.append(x)
                values.append(value)
                if tail(value) <= NEGLIGIBLE:
                    return path
        if tail(values[-1]) > max(_THIN_TAIL, 10 * self.dist.accuracy):
            if failure:
                raise self._failed(*failure)
            if abs(end) == self._largest and len(values) > 1 and values[-1] == values[-2]:
                raise self._blame(f"levels off at {values[-1]:.6g}, short of {int(sign > 0)}")
        return path

    def _allowed(self, value: float) -> float:
        """The rise in a tail that is put down to noise while walking outwards."""
        return self._noise * min(value, 1 - value) + self.dist.accuracy * self.dist.costly

    def _failed(self, good: float, good_value: float, x: float, value: float) -> HarnessError:
        if not 0 <= value <= 1:
            return self._blame(f"returns {self._raw(np.array([x]))[0]:g} at x = {x:.6g}")
        order = np.argsort([good, x])
        return self._falls(np.array([good, x])[order], np.array([good_value, value])[order])

    def _falls(self, x: Floats, values: Floats) -> HarnessError:
        return self._blame(
            f"is not monotone: it falls from {values[0]:.7g} at x = {x[0]:.7g} "
            f"to {values[1]:.7g} at x = {x[1]:.7g}"
        )

    def _blame(self, what: str) -> HarnessError:
        return HarnessError(
            f"the reference, {self.dist.name}, {what}; that is no CDF, so the draws were not judged"
        )
