"""Whether an entry's options suit its subject, checked before any job starts."""

from collections.abc import Mapping, Sequence
from typing import Any

from rngharness.contracts.sampling.shapes import shape_of
from rngharness.contracts.test import SUITES, TESTS
from rngharness.core.checks import refuse_for, require
from rngharness.core.user_objects import without_parameters
from rngharness.inputs.kinds import OBJECTS, PROCESS, REFERENCE, VARIATES, Kind, identify, kinds_for
from rngharness.inputs.options import Options
from rngharness.inputs.readers.columns import WHOLE_TABLE
from rngharness.inputs.readers.files import open_numbers
from rngharness.inputs.reading import Reading
from rngharness.inputs.resolve import Subject
from rngharness.inputs.streams.programs import check_split
from rngharness.tasks.selection import select_tests
from rngharness.workflows.campaign.places import Place
from rngharness.workflows.campaign.subjects import check_subject


def check_options(command: str, subject: Subject, options: Mapping[str, Any], place: Place) -> None:
    streams = Options(streams=options.get("streams"))
    _, kind = identify(subject, kinds_for(command), streams)
    sides = [subject]
    if "reference" in options:
        sides.append(_checked_reference(kind, options, place))
        kind = REFERENCE
    elif "dist" in options:
        kind = _kind_under_dist(subject, kind, options["dist"], place)
    elif command == "validate" and not subject.is_method:
        raise place.error(
            f'{subject.name} states no distribution, so it needs dist, such as "norm", '
            "or a reference"
        )
    elif kind is VARIATES and options.keys() & {"suite", "test"}:
        kind = _stated_kind(subject, options)
    for name in options.get("suite", ()):
        with (place / "suite").blamed(name):
            select_tests(kind, name, None)
    for name in options.get("test", ()):
        with (place / "test").blamed(name):
            select_tests(kind, None, name)
    if "streams" in options and subject.origin == "file":
        raise (place / "streams").error(f"{subject.name} is data, which is one stream")
    if "streams" in options and subject.origin == "program":
        with (place / "streams").blamed():
            check_split(subject.target, options["streams"], "seeds")
    _check_reading(sides, kind in (OBJECTS, REFERENCE), options, place)


def _checked_reference(kind: Kind[Any], options: Mapping[str, Any], place: Place) -> Subject:
    with (place / "reference").blamed():
        require("dist" not in options, "give either dist or reference, not both")
        refuse_for("a run with a reference", acceptance=options.get("acceptance"))
        reference, its_kind = identify(options["reference"], kinds_for("validate"), files="first")
        require(PROCESS not in (kind, its_kind), "a process cannot have a reference, or be one")
        check_subject(reference)
    return reference


def _kind_under_dist(subject: Subject, kind: Kind[Any], dist: str, place: Place) -> Kind[Any]:
    # These bring scipy.stats, which a campaign of generators does without.
    from rngharness.stats.objects.base import ObjectDistribution
    from rngharness.stats.objects.conversion import as_any_distribution

    with (place / "dist").blamed():
        require(kind is not PROCESS, f"{subject.name} is a process, which takes no dist")
        return OBJECTS if isinstance(as_any_distribution(dist), ObjectDistribution) else kind


def _stated_kind(subject: Subject, options: Mapping[str, Any]) -> Kind[Any]:
    """A plug-in is not made before its job, so it is taken to suit the tests that are named."""
    if method := check_subject(subject):
        return OBJECTS if shape_of(method) else VARIATES
    suites, tests = ({*map(without_parameters, options.get(key, ()))} for key in ("suite", "test"))
    suites |= {TESTS.get(name).suite for name in tests if name in TESTS}
    domains = {SUITES.get(name).domain for name in suites if name in SUITES}
    return OBJECTS if OBJECTS.name in domains else VARIATES


def _check_reading(
    sides: Sequence[Subject], in_rows: bool, options: Mapping[str, Any], place: Place
) -> None:
    given = [key for key in ("format", "column", "sheet", "range") if key in options]
    if given and all(side.origin == "name" for side in sides):
        message = f"{given[0]} says how to read data; {sides[0].name} is not data"
        raise (place / given[0]).error(message)
    for side in sides if given else ():
        # A look into a pipe would take data from the job.
        if side.origin == "file" and side.is_finite:
            column = options.get("column", WHOLE_TABLE if in_rows else None)
            with (place / given[0]).blamed():
                open_numbers(
                    side.name,
                    Reading(options.get("format"), None, column, options.get("sheet")),
                    expect="symbols",
                ).close()
