"""The keys of a campaign file, each with the check of its value."""

import difflib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from rngharness.core import checks
from rngharness.core.checks import check_alpha, check_level, check_seed, one_or_more, require
from rngharness.core.errors import HarnessError
from rngharness.core.parameters import parse_grid, parse_sweeps
from rngharness.core.spec import parse_spec
from rngharness.core.units import parse_bytes, parse_count, parse_seconds
from rngharness.inputs.reading import reading_options
from rngharness.inputs.streams.opening import SPLITS, check_streams
from rngharness.stats.distributions.stated_precision import parse_precision
from rngharness.workflows.campaign.places import Place

Checks = dict[str, Callable[[Any], Any]]
# More than a cluster would finish, and few enough that a slip is refused before it fills memory.
MOST_JOBS = 100_000


def _text(value: Any) -> str:
    is_name = isinstance(value, str) and value.strip() and "\0" not in value
    checks.expect("the value", value, "a name in quotes", is_name)
    return str(value.strip())


def _command(value: Any) -> str:
    is_command = isinstance(value, str) and value.strip() and "\0" not in value
    checks.expect("the value", value, 'a command in quotes, such as "make"', is_command)
    return str(value)


def _text_or_number(value: Any) -> str | int:
    return value if type(value) is int else _text(value)


def _seed(value: Any) -> int:
    require(not isinstance(value, list), "a seed is one whole number; several go under `seeds`")
    return check_seed(value)


def _seeds(value: Any) -> int | list[int]:
    """The seeds themselves, or how many to take."""
    if not isinstance(value, list):
        return checks.integer("the number of seeds", value, 1, MOST_JOBS)
    seeds = one_or_more(check_seed, value)
    require(len(set(seeds)) == len(seeds), "a seed is repeated, and would give the same data again")
    return seeds


def _split(value: Any) -> str:
    checks.choice("split", parse_spec(_text(value)).name, SPLITS)
    return _text(value)


def _sweep(value: Any) -> list[str]:
    return [sweep.text for sweep in parse_sweeps(value)]


def _precision(value: Any) -> str:
    parse_precision(_text(value))
    return _text(value)


def _tables(value: Any) -> Any:
    are_tables = value and isinstance(value, list) and all(isinstance(v, dict) for v in value)
    require(are_tables, "expected tables, each under a heading in double brackets, [[...]]")
    return value


_texts = partial(one_or_more, _text)
# Keys that stand in an entry, or at the top for every entry.
INHERITED: Checks = {
    "level": partial(one_or_more, check_level),
    "seed": _seed,
    "seeds": _seeds,
    "timeout": parse_seconds,
    "stream_may_change": partial(checks.boolean, "the value"),
}
_SHARED: Checks = {
    **INHERITED,
    "subject": _texts,
    "grid": parse_grid,
    "expect": partial(checks.choice, "verdict", names=("pass", "fail", "inconclusive", "any")),
    "suite": _texts,
    "test": _texts,
    "keep_going": partial(checks.boolean, "the value"),
}
_CERTIFY: Checks = {
    **dict.fromkeys(reading_options(samplers_only=False), _text_or_number),
    "bytes": parse_bytes,
    "purpose": checks.check_purpose,
    "streams": check_streams,
    "split": partial(one_or_more, _split),
}
_VALIDATE: Checks = {
    **dict.fromkeys(reading_options(samplers_only=True), _text_or_number),
    "dist": _text,
    "reference": _text,
    "generator": _texts,
    "draws": parse_count,
    "acceptance": partial(checks.probability, "the value"),
    "precision": _precision,
    "sweep": _sweep,
}
IN_ENTRY = {"certify": _SHARED | _CERTIFY, "validate": _SHARED | _VALIDATE}
AT_TOP: Checks = {**INHERITED, "alpha": check_alpha, "plugins": _texts, "build": _command}
AT_TOP |= dict.fromkeys(IN_ENTRY, _tables)


def check_table(table: Mapping[str, Any], allowed: Checks, place: Place) -> dict[str, Any]:
    values = {}
    for key, value in table.items():
        if key not in allowed:
            raise (place / key).error(_misplaced(key, allowed))
        try:
            values[key] = allowed[key](value)
        except HarnessError as error:
            raise (place / key).error(f"{key}: {str(error).removeprefix(f'{key} ')}") from None
    if "seed" in values and "seeds" in values:
        raise (place / "seeds").error("give seed or seeds, not both")
    return values


def _misplaced(key: str, allowed: Checks) -> str:
    homes = [f"[[{command}]]" for command, keys in IN_ENTRY.items() if key in keys]
    if homes:
        return f"the key {key!r} belongs under {' or '.join(homes)}"
    if key in AT_TOP:
        return f"the key {key!r} belongs at the top of the file, before the first [[...]]"
    nearest = difflib.get_close_matches(key.lower(), allowed, n=1)
    hint = f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(sorted(allowed))}"
    return f"unknown key {key!r}; {hint}"
