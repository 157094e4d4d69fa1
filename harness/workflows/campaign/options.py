"""Whether a job's request could run, checked before any job starts."""

import contextlib
from dataclasses import replace
from typing import Any

from rngharness.contracts.generator import Generator
from rngharness.contracts.sampler import BrokenBoundError
from rngharness.contracts.sampling.building import build
from rngharness.contracts.test import SUITES, TESTS
from rngharness.core.checks import check_parameters, require
from rngharness.core.errors import HarnessError, concerning
from rngharness.core.parameters import Sweep, settings_of
from rngharness.core.registry import is_built_in
from rngharness.core.user_objects import without_parameters
from rngharness.inputs.kinds import OBJECTS, REFERENCE, VARIATES, Kind
from rngharness.inputs.programs.command import Program, find_executable
from rngharness.inputs.readers.columns import WHOLE_TABLE
from rngharness.inputs.readers.files import open_numbers
from rngharness.inputs.resolve import Subject
from rngharness.inputs.streams.programs import check_split
from rngharness.inputs.uniform.make_generator import find_recipe
from rngharness.tasks.request import Request
from rngharness.tasks.selection import as_list, select_tests
from rngharness.workflows.campaign.places import Place


def check_request(request: Request, place: Place) -> None:
    """A sweep may be refused in part, which its job reports, but some corner of it must run."""
    if not request.sweeps:
        return _check_setting(request, place)
    # Imported late: it brings scipy.stats, which a campaign of generators does without.
    from rngharness.tasks.sweep.reach import Reach

    with concerning("sweep"):
        Reach(request).check()
    errors = []
    ends = [Sweep(one.parameter, [one.values[0], one.values[-1]]) for one in request.sweeps]
    for setting in [request.middle, *settings_of(ends)]:
        try:
            corner = request.at(setting)
            with concerning("sweep"):
                check_subject(corner.subject)
            return _check_setting(corner, place)
        except HarnessError as error:
            errors.append(error)
    raise errors[0]


def check_subject(subject: Subject, seed: int | None = None) -> None:
    """Refuse a program that is missing, and what a registered subject does not take."""
    if isinstance(subject.target, Program):
        find_executable(subject.target.arguments(seed or 1)[0])
    if subject.origin != "name":
        return
    # A plug-in's code waits for its job, where a crash or a hang costs that job alone.
    kind, spec = subject.target, subject.spec
    if subject.is_a(Generator):
        recipe = find_recipe(subject)
        if is_built_in(kind):
            recipe.make(seed)
    else:
        check_parameters(spec.name, kind, *spec.arguments, **spec.parameters)
        if is_built_in(kind):
            with contextlib.suppress(BrokenBoundError):  # a verdict, for the job to give
                build(kind, spec)


def _check_setting(request: Request, place: Place) -> None:
    subject, kind, settings = request.subject, request.kind, request.settings
    if reference := request.null.reference_subject:
        with concerning("reference"):
            check_subject(reference)
    elif kind is VARIATES and request.null.dist is None:
        require(
            subject.is_method,
            f'{subject.name} states no distribution, so it needs dist, such as "norm", '
            "or a reference",
        )
        kind = _stated_kind(request) if settings.suite or settings.test else kind
    for name in as_list(settings.suite):
        with (place / "suite").blamed(name):
            select_tests(kind, name, None)
    for name in as_list(settings.test):
        with (place / "test").blamed(name):
            select_tests(kind, None, name)
    if streams := request.options.streams:
        with concerning("streams"):
            require(subject.origin != "file", f"{subject.name} is data, which is one stream")
            if subject.origin == "program":
                check_split(subject.target, streams, "seeds")
    _check_reading(request, [subject, reference] if reference else [subject])


def _stated_kind(request: Request) -> Kind[Any]:
    """A plug-in is not made before its job, so it is taken to suit the tests that are named."""
    if is_built_in(request.subject.target):
        with contextlib.suppress(BrokenBoundError):
            return OBJECTS if request.stated_shape() else VARIATES
    named = request.settings.suite, request.settings.test
    with contextlib.suppress(HarnessError):
        select_tests(VARIATES, *named)
        return VARIATES
    suites, tests = ({*map(without_parameters, as_list(names))} for names in named)
    suites |= {TESTS.get(name).suite for name in tests if name in TESTS}
    domains = {SUITES.get(name).domain for name in suites if name in SUITES}
    return OBJECTS if OBJECTS.name in domains else VARIATES


def _check_reading(request: Request, subjects: list[Subject]) -> None:
    reading = request.options.reading
    option = next(iter(reading.given()), None)
    if option is None:
        return
    if reading.column is None and request.kind in (OBJECTS, REFERENCE):
        reading = replace(reading, column=WHOLE_TABLE)
    with concerning(option):
        is_data = any(subject.origin != "name" for subject in subjects)
        require(is_data, f"{option} says how to read data; {subjects[0].name} is not data")
        for subject in subjects:
            # A look into a pipe would take data from the job.
            if subject.origin == "file" and subject.is_finite:
                open_numbers(subject.name, reading, "symbols").close()
