"""What a name in a campaign stands for, and whether it could be run, found without running it."""

import contextlib
import fnmatch
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.parameters import Setting, Sweep, settings_of
from rngharness.core.spec import Spec
from rngharness.inputs.programs.command import is_program
from rngharness.inputs.resolve import Subject, names_a_file, resolve
from rngharness.tasks.binding import mentioned, taken, text_at
from rngharness.tasks.request import registries_for


@dataclass(frozen=True)
class JobSubject:
    """A subject, a reference or a generator, at one setting of its entry's grid."""

    # As the job is given it, with any {name} of a sweep still in it; and as a label shows it.
    text: str
    short_name: str
    # What it is, at the middle of any sweep.
    subject: Subject
    # The files that it reads, if it is saved values.
    data: tuple[str, ...] = ()


def job_subjects(
    command: str,
    text: str,
    setting: Setting,
    sweeps: Sequence[Sweep] = (),
    *,
    is_reference: bool = False,
) -> list[JobSubject]:
    """What `text` stands for. A reference gets only those of the grid's values that it takes."""
    filled = text_at(text, setting)
    in_text = [sweep for sweep in sweeps if mentioned(filled, [sweep.parameter])]
    middle = {sweep.parameter: sweep.middle for sweep in in_text}
    found = []
    for subject in _find_subjects(command, text_at(filled, middle)):
        names = [name for name in setting if not mentioned(text, [name])]
        if is_reference:
            names = taken(subject.target, [n for n in names if n not in subject.spec.parameters])
        by_name = {name: setting[name] for name in names}
        swept = [sweep.parameter for sweep in sweeps]
        subject, short_name = _at_setting(subject, by_name, swept)
        word = subject.name
        if in_text:
            word = short_name = _with_parameters(filled, by_name)
        files = (
            (text_at(word, each) for each in settings_of(in_text))
            if subject.origin == "file"
            else ()
        )
        found.append(JobSubject(word, short_name, subject, tuple(map(_data_file, files))))
    return found


def _with_parameters(template: str, parameters: Setting) -> str:
    """Add to the text of a spec, which cannot be parsed while it holds a {name}."""
    added = repr(Spec("", (), parameters)).removeprefix("(")
    return f"{template.removesuffix(')')}, {added}" if parameters else template


def _find_subjects(command: str, text: str) -> list[Subject]:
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


def _at_setting(subject: Subject, setting: Setting, swept: Collection[str]) -> tuple[Subject, str]:
    """The subject with a grid's parameters, and its short name.

    A bare name takes what it lacks, unless that is `swept`, from its `example`, which the short
    name leaves out.
    """
    for name in setting if subject.origin == "program" else ():
        raise HarnessError(f"{subject.name} has no {{{name}}} among its arguments to vary")
    spec = subject.spec.with_parameters(setting)
    word = short_name = repr(spec) if setting else subject.name
    if subject.origin == "file":
        require(not setting, f"{subject.name} is data, so it has no parameters for a grid to vary")
    elif subject.origin == "reference":
        place, _, name = spec.name.rpartition(":")
        # Relative, so that it also names the copy that a cluster's worker is sent.
        if Path(place).is_absolute():
            with contextlib.suppress(ValueError):  # on Windows, for a file on another drive
                place = os.path.relpath(place)
        place = place.replace(os.sep, "/")
        word = short_name = f"{place}:{replace(spec, name=name)}"
    elif subject.origin == "name" and subject.spec == Spec(spec.name):
        short_name = repr(spec)
        example = {key: value for key, value in subject.target.example.items() if key not in swept}
        spec = subject.spec.with_parameters({**example, **setting})
        word = repr(spec)
    return replace(subject, spec=spec, word=word), short_name


def _data_file(name: str) -> str:
    require(name != "-", "a campaign cannot read standard input; save the data to a file")
    if not os.path.exists(name):  # noqa: PTH110 - pathlib raises on too long a name
        raise HarnessError(f"there is no file {name} in {Path.cwd()}")
    require(not Path(name).is_dir(), f"{name} is a folder; {name}/* names the files in it")
    return str(Path(name).absolute())
