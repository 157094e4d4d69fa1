"""Which swept parameters take whole numbers only."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from rngharness.core.parameters import Setting, Sweep
from rngharness.tasks.sweep.axis import Axis, written

Accepts = Callable[[Setting], bool]


def axes_of(
    sweeps: Sequence[Sweep], annotation: Callable[[str], str | None], accepts: Accepts
) -> list[Axis]:
    """A parameter is whole if it is declared or written so, or if a fraction is refused."""
    plain = [_plain(sweep, annotation(sweep.parameter)) for sweep in sweeps]
    axes = [axis or Axis(sweep, True) for axis, sweep in zip(plain, sweeps, strict=True)]
    if all(plain):
        return axes
    accepted = next((one for one in _candidates(axes) if accepts(one)), None)
    return [
        known or _tried(axis, accepts, accepted) for known, axis in zip(plain, axes, strict=True)
    ]


def _plain(sweep: Sweep, declared: str | None) -> Axis | None:
    """None where the given values leave it open, as 1:1e6 and 0:1 do."""
    low, high = sweep.values[0], sweep.values[-1]
    given = [low, high] if sweep.span else sweep.values
    if any(value != int(value) for value in given):
        return Axis(sweep, False)
    as_integers = all(isinstance(value, int) for value in given)
    if declared == "int" or (as_integers and not sweep.span):
        return Axis(sweep, True)
    if as_integers and high - low > 1 and declared != "float":
        fractions = f"{sweep.parameter}={low}.0:{written(high)}"
        return Axis(sweep, True, f"For fractions as well, write {fractions}.")
    return None


def _candidates(axes: Sequence[Axis]) -> list[Setting]:
    """A few settings, the cheap ones first, in the hope that one of them is in the domain."""
    spreads = {axis.name: axis.spread(9) for axis in axes}
    places = [[place] * len(axes) for place in (1, 4, 0, 8)]
    places += [[7 if axis is large else 1 for axis in axes] for large in axes]
    return [
        {
            name: values[min(place, len(values) - 1)]
            for (name, values), place in zip(spreads.items(), row, strict=True)
        }
        for row in places
    ]


def _tried(axis: Axis, accepts: Accepts, accepted: Setting | None) -> Axis:
    if accepted is not None:
        value = accepted[axis.name]
        # Of a list, only the user's own values are known to be in the domain.
        step = 0.0 if axis.sweep.span is None else 0.5 if value < axis.high else -0.5
        if not accepts({**accepted, axis.name: value + step}):
            return replace(axis, doubt=f"They are whole because {value + step!r} was refused.")
    return replace(axis, whole=False)
