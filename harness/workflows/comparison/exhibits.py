"""The tables and figures of a comparison."""

from collections.abc import Sequence

from rngharness.core.parameters import Sweep
from rngharness.core.results.exhibits import Figure, Role, Series, Table
from rngharness.workflows.comparison.crossovers import Crossover
from rngharness.workflows.comparison.rows import Row
from rngharness.workflows.comparison.timing import FASTEST_KEPT

_TIME = "ns per variate"


def ranking_tables(rows: Sequence[Row]) -> list[Table]:
    timed = [row for row in rows if row.ns_per_variate is not None]
    speed = Table(
        "Speed",
        ["rank", "subject", _TIME, "verdict", "interval", "set-up (us)"],
        [
            [
                _place(row),
                _label(row),
                _short(row.ns_per_variate),
                row.verdict,
                f"{_short(row.ns_low):g} to {_short(row.ns_high):g}",
                _short(1e6 * (row.setup_seconds or 0)),
            ]
            for row in timed
        ],
        f"The median and range of the {FASTEST_KEPT} fastest interleaved repeats, after "
        "compilation. = marks a tie. Approximations rank after exact methods, and a subject that "
        "fails or has a known flaw has no rank.",
    )
    if all(row.uniforms_per_variate == 1 and not row.acceptance_rate for row in timed):
        return [speed]
    work = Table(
        "Work",
        ["subject", "uniforms per variate", "in theory", "acceptance rate", "in theory"],
        [
            [
                row.name,
                *(_short(count, 5) for count in (row.uniforms_per_variate, row.expected_uniforms)),
                *(_short(rate, 4) for rate in (row.acceptance_rate, row.expected_acceptance)),
            ]
            for row in timed
        ],
    )
    return [speed, work]


def ranking_figure(rows: Sequence[Row]) -> Figure:
    timed = [row for row in rows if row.ns_per_variate is not None]
    places: dict[tuple[str, Role], list[int]] = {}
    for place, row in enumerate(timed):
        places.setdefault(_fitness(row), []).append(place)
    series = [
        Series(
            "errorbars",
            members,
            [timed[place].ns_per_variate for place in members],
            label,
            role,
            [timed[place].ns_low for place in members],
            [timed[place].ns_high for place in members],
        )
        for (label, role), members in places.items()
    ]
    times = [row.ns_per_variate or 0 for row in timed]
    return Figure(
        "Time per variate",
        "Less is faster. The bars span the fastest repeats.",
        series,
        y_label=_TIME,
        y_scale="log" if max(times) > 20 * min(times) else "linear",
        x_names=[row.name for row in timed],
    )


def sweep_tables(rows: Sequence[Row], sweep: Sweep, crossovers: Sequence[Crossover]) -> list[Table]:
    costs = Table(
        f"Cost against {sweep.parameter}",
        [sweep.parameter, "rank", "subject", _TIME, "verdict", "uniforms per variate"],
        [
            [
                row.swept,
                _place(row),
                _label(row, row.method),
                _short(row.ns_per_variate),
                row.verdict,
                _short(row.uniforms_per_variate, 4),
            ]
            for row in rows
            if row.ns_per_variate is not None
        ],
        "= marks a tie. Approximations rank after exact methods.",
    )
    crossings = Table(
        "Crossovers",
        [sweep.parameter, "between", "faster below", "faster above"],
        [
            [_short(c.value), f"{c.low:g} and {c.high:g}", c.faster_below, c.faster_above]
            for c in sorted(crossovers, key=lambda crossover: crossover.value)
        ],
    )
    return [crossings, costs] if crossovers else [costs]


def sweep_figures(rows: Sequence[Row], sweep: Sweep, named: Sequence[Crossover]) -> list[Figure]:
    def curves(column: str) -> list[Series]:
        labels = {row.method: _label(row, row.method) for row in rows if row.error is None}
        values = {(row.method, row.swept): getattr(row, column) for row in rows}
        return [
            Series("line", sweep.values, [values[name, x] for x in sweep.values], label, "series")
            for name, label in sorted(labels.items())
        ]

    def figure(title: str, caption: str, series: list[Series], y_label: str) -> Figure:
        return Figure(
            f"{title} against {sweep.parameter}",
            caption,
            series,
            sweep.parameter,
            y_label,
            "log" if sweep.logarithmic else "linear",
            "log",
        )

    rule = Series("rule", [crossover.value for crossover in named], label="crossover", role="limit")
    times = [*curves("ns_per_variate"), *([rule] if named else [])]
    return [
        figure("Time", "The lowest line of a sound, exact method leads there.", times, _TIME),
        figure(
            "Uniforms",
            "The more a method uses, the more a slow generator costs it.",
            curves("uniforms_per_variate"),
            "uniforms per variate",
        ),
    ]


def _short(value: float | None, digits: int = 3) -> float | None:
    return None if value is None else float(f"{value:.{digits}g}")


def _place(row: Row) -> str | None:
    return None if row.rank is None else f"{row.rank}{'=' if row.tied else ''}"


def _label(row: Row, name: str | None = None) -> str:
    remark = " (approximate)" if row.approximate else ""
    return (name or row.name) + (" (known flaw)" if row.flaw and row.verdict != "fail" else remark)


def _fitness(row: Row) -> tuple[str, Role]:
    if row.rank is None:
        return "not fit for use", "alarm"
    if row.verdict != "pass":
        return "in doubt", "limit"
    return ("approximate", "theory") if row.approximate else ("sound", "data")
