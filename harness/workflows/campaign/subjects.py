"""What a name in a campaign stands for, and whether it could be run, found without running it."""

import contextlib
import fnmatch
import os
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from rngharness.contracts.generator import Generator
from rngharness.contracts.sampler import BrokenBoundError, Method
from rngharness.contracts.sampling.building import build
from rngharness.core.checks import check_parameters, require
from rngharness.core.errors import HarnessError
from rngharness.core.parameters import Setting
from rngharness.core.registry import is_built_in
from rngharness.core.spec import Spec, parse_spec
from rngharness.inputs.kinds import registries_for
from rngharness.inputs.programs.command import Program, find_executable, is_program
from rngharness.inputs.resolve import Subject, names_a_file, resolve
from rngharness.inputs.uniform.make_generator import find_recipe


def find_subjects(command: str, text: str) -> list[Subject]:
    """The registered names or the files that a pattern with * stands for; else `text` itself."""
    registries = registries_for(command)
    if is_program(text):
        return [resolve(text, registries)]
    known = dict.fromkeys(name for registry in registries for name in registry.all())
    # In a spec's parameters, * multiplies.
    is_pattern = "*" in text and ("(" not in text or (names_a_file(text) and text[-1] != ")"))
    names = (fnmatch.filter(known, text) or _files_matching(text)) if is_pattern else [text]
    return [resolve(one, registries, files="never" if one in known else "first") for one in names]


def _files_matching(text: str) -> list[str]:
    root = Path(Path(text).anchor)
    pattern = re.sub(r"\*+", "*", str(Path(text).relative_to(root)))
    # Square brackets are a set of characters or, failing that, part of a name.
    for reading in (pattern, pattern.replace("[", "[[]")):
        if files := sorted(path.as_posix() for path in root.glob(reading) if path.is_file()):
            return files
    raise HarnessError(f"no registered name and no file matches {text!r}")


def at_setting(
    subject: Subject, setting: Setting, swept: Collection[str] = ()
) -> tuple[Subject, str]:
    """The subject with a grid's parameters, and its short name.

    A bare name takes what it lacks, unless that is `swept`, from its `example`, which the short
    name leaves out.
    """
    if isinstance(subject.target, Program):
        for name in setting.keys() - {*subject.target.fields}:
            raise HarnessError(f"{subject.name} has no {{{name}}} among its arguments to vary")
        program = subject.target.filled(setting)
        return replace(subject, target=program, word=program.text), program.text
    spec = subject.spec.with_parameters(setting)
    word = short_name = repr(spec) if setting else subject.name
    if subject.origin == "file":
        _check_data(subject.name, setting)
    elif subject.origin == "reference":
        place, _, name = spec.name.rpartition(":")
        # Relative, so that it also names the copy that a cluster's worker is sent.
        if Path(place).is_absolute():
            with contextlib.suppress(ValueError):  # on Windows, for a file on another drive
                place = os.path.relpath(place)
        place = place.replace(os.sep, "/")
        word = short_name = f"{place}:{replace(spec, name=name)}"
    elif subject.spec == Spec(spec.name):
        short_name = repr(spec)
        example = {key: value for key, value in subject.target.example.items() if key not in swept}
        spec = subject.spec.with_parameters({**example, **setting})
        word = repr(spec)
    return replace(subject, spec=spec, word=word), short_name


def check_subject(subject: Subject, seed: int | None = None) -> Method | None:
    """Refuse parameters, or a seed, that a registered subject does not take.

    A built-in sampler or process has to be made for that, and is returned.
    """
    if isinstance(subject.target, Program):
        find_executable(subject.target.arguments(seed or 1)[0])
    if subject.origin != "name":
        return None
    # From its text, as the job will read it.
    kind, spec = subject.target, parse_spec(subject.name)
    # A plug-in's code waits for its job, where a crash or a hang costs that job alone.
    if subject.is_a(Generator):
        recipe = find_recipe(subject.name)
        if is_built_in(kind):
            recipe.make(seed)
    else:
        check_parameters(spec.name, kind, *spec.arguments, **spec.parameters)
        if is_built_in(kind):
            with contextlib.suppress(BrokenBoundError):  # a verdict, for the job to give
                return build(kind, spec)
    return None


def _check_data(name: str, setting: Setting) -> None:
    require(name != "-", "a campaign cannot read standard input; save the data to a file")
    if not os.path.exists(name):  # noqa: PTH110 - pathlib raises on too long a name
        raise HarnessError(f"there is no file {name} in {Path.cwd()}")
    require(not Path(name).is_dir(), f"{name} is a folder; {name}/* names the files in it")
    require(not setting, f"{name} is data, so it has no parameters for a grid to vary")
