"""What is asked of one subject. Every command that draws from a subject starts from this record."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar

from rngharness.contracts.generator import GENERATORS
from rngharness.contracts.process import PROCESSES, Process
from rngharness.contracts.sampler import SAMPLERS, Method
from rngharness.contracts.sampling.forms import optional_length
from rngharness.contracts.uniforms import Uniforms
from rngharness.core.checks import refuse_for, require
from rngharness.core.command_line import written_call
from rngharness.core.errors import concerning
from rngharness.core.expressions import UnnamedError
from rngharness.core.parameters import Setting, Sweep, Sweeps, parse_sweeps
from rngharness.core.registry import Registry
from rngharness.core.spec import plain_value
from rngharness.inputs.kinds import OBJECTS, PROCESS, REFERENCE, STREAMS, UNIFORM, VARIATES, Kind
from rngharness.inputs.options import Options
from rngharness.inputs.readers.files import opening_of
from rngharness.inputs.reading import Reading, reading_options
from rngharness.inputs.resolve import Files, Subject, is_data, resolve
from rngharness.inputs.signatures import takes_generator
from rngharness.tasks.binding import claim_at, mentioned, subject_at, text_at, text_of
from rngharness.tasks.null import Null, dist_as_text, find_reference
from rngharness.tasks.selection import as_list
from rngharness.tasks.settings import RunSettings

PartT = TypeVar("PartT", Null, Options, Reading, RunSettings)


class _Command(NamedTuple):
    # Where the name of its subject is sought, and whether a file comes before a name.
    registries: list[Registry[Any]]
    files: Files
    keywords: set[str]


_OF_RUNS = {"seed", "level", "alpha", "suite", "test", "keep_going", "threads", "progress"}
_OF_SAMPLERS = {*_OF_RUNS, *reading_options(samplers_only=True), "generator", "draws", "sweep"}
_OF_GENERATORS = {*_OF_RUNS, *reading_options(samplers_only=False), "bytes", "time", "purpose"}
_OF_DRAWS = {*_OF_SAMPLERS, "dist", "reference", "acceptance", "precision"}
_OF_PROCESSES = {*_OF_SAMPLERS, "rate", "horizon", "period", "gaps"}
_COMMANDS = {
    "certify": _Command([GENERATORS], "last", {*_OF_GENERATORS, "streams", "split"}),
    "validate": _Command([SAMPLERS, PROCESSES], "first", _OF_DRAWS),
    "validate_process": _Command([PROCESSES], "first", _OF_PROCESSES),
    "generate": _Command([GENERATORS, SAMPLERS, PROCESSES], "never", {"seed", "generator"}),
}
# The keywords that say what is right, any of which may be a function of the varied parameters.
_CLAIMS = ("dist", "rate", "horizon", "period", "acceptance")
# The keywords that change no result.
_INCIDENTAL = ("threads", "progress")
_LEAST_USUAL_COUNT = 100


@dataclass(frozen=True, eq=False)
class Request:
    """A subject, its null hypothesis, the options for opening it, and the settings of the run.

    A request with sweeps stands for many. It is checked, and can be opened, once it is `at` one
    of their settings.
    """

    command: str
    # A `Subject`; or text with a {name} in it, which only a setting makes into one.
    given: Any
    null: Null = field(default_factory=Null)
    options: Options = field(default_factory=Options)
    settings: RunSettings = field(default_factory=RunSettings)
    sweeps: tuple[Sweep, ...] = ()

    @classmethod
    def of(cls, command: str, subject: Any, *, sweep: Sweeps = None, **keywords: Any) -> Self:
        """The request of a public function, or of a campaign's job, from its keywords."""
        given = {*keywords, "sweep"} if sweep else {*keywords}
        for name in given - _COMMANDS[command].keywords:
            raise TypeError(f"{command}() got an unexpected keyword argument {name!r}")
        sweeps = tuple(parse_sweeps(sweep)) if sweep else ()
        names = [one.parameter for one in sweeps]
        # What needs no setting is looked up now, and so once for the whole sweep.
        if not mentioned(subject, names):
            subject = find_subject(command, subject)
        if (reference := keywords.get("reference")) is not None and not mentioned(reference, names):
            keywords["reference"] = find_reference(reference)
        # These may be iterators, which can be read but once.
        keywords |= {key: as_list(keywords.get(key)) or None for key in ("suite", "test")}
        if isinstance(keywords.get("rate"), zip):
            keywords["rate"] = list(keywords["rate"])
        return cls(command, subject, sweeps=sweeps).changed(**keywords)

    def changed(self, **keywords: Any) -> Self:
        """The request with other values for some keywords, or with another `subject`."""
        given = keywords.pop("subject", self.given)
        null = _updated(self.null, keywords)
        keywords["reading"] = _updated(self.options.reading, keywords)
        options, settings = _updated(self.options, keywords), _updated(self.settings, keywords)
        assert not keywords, keywords
        request = replace(self, given=given, null=null, options=options, settings=settings)
        if not request.sweeps:
            request._check()
        return request

    def keywords(self) -> dict[str, Any]:
        """The keywords that are not at their defaults."""
        parts = self.null, self.options, self.options.reading, self.settings
        values = ((one, getattr(part, one.name)) for part in parts for one in fields(part))
        return {
            one.name: value
            for one, value in values
            if one.name != "reading"
            and (type(value) is not type(one.default) or value != one.default)
        }

    def at(self, setting: Setting, **own: Any) -> Self:
        """The request at one setting of its sweeps, with `own` keywords in place of theirs."""
        subject, keywords = self.subject_at(setting), {}
        for key, value in self.keywords().items():
            if key == "reference":
                keywords[key] = self.reference_at(setting)
            elif key in _CLAIMS:
                keywords[key] = claim_at(key, value, setting)
            else:
                keywords[key] = text_at(value, setting)
        return type(self)(self.command, subject).changed(**keywords | own)

    def subject_at(self, setting: Setting) -> Subject:
        return subject_at(self.given, setting, lambda given: find_subject(self.command, given))

    def reference_at(self, setting: Setting) -> Subject | None:
        if self.null.reference is None:
            return None
        return subject_at(self.null.reference, setting, find_reference, keeps_own=True)

    @property
    def middle(self) -> Setting:
        """The setting that stands for the sweeps where one must; empty if there are none."""
        return {sweep.parameter: sweep.middle for sweep in self.sweeps}

    @cached_property
    def subject(self) -> Subject:
        return find_subject(self.command, self.given)

    @cached_property
    def kind(self) -> Kind[Any]:
        """The kind of subject. A sampler that states its own distribution counts as VARIATES."""
        subject, options, null = self.subject, self.options, self.null
        if self.command == "certify":
            return STREAMS if options.parallel else UNIFORM
        if self.command == "validate_process" or subject.is_a(Process):
            return PROCESS
        if self.command == "generate":
            # A generator's f(n) takes neither a generator nor a seed.
            seeded = options.seed is not None and takes_generator(subject.target)
            wanted = seeded or options.generator is not None
            return VARIATES if subject.is_sampler(wanted=wanted) else UNIFORM
        if null.reference is not None:
            return REFERENCE
        return OBJECTS if null.shape else VARIATES

    def stated_shape(self) -> tuple[int, ...]:
        """The shape of a draw, by the null hypothesis or else by the sampler's own statement."""
        from rngharness.contracts.sampling.shapes import shape_of

        if self.null.shape is None and self.subject.is_method:
            return shape_of(self.build_method())
        return self.null.shape or ()

    def open(self, *, raw: bool = False) -> Any:
        """The subject as a source of its kind, which the caller must close.

        The `raw` draws of a sampler are as it made them, whatever their shape and type.
        """
        null, subject, options = self.null, self.subject, self.options
        if self.kind is PROCESS:
            timed = replace(options, rate=null.rate, horizon=null.horizon, period=null.period)
            return PROCESS.open(subject, timed)
        if self.command == "certify":
            return self.kind.open(subject, options)
        # Imported late, for the same reason as the distribution is.
        from rngharness.tasks.tables import coder_for

        reference = null.reference_subject
        if reference and is_data(reference.target) and not is_data(subject.target):
            options = replace(options, reading=Reading())
        if self.kind is VARIATES and (is_data(subject.target) or not raw):
            source = VARIATES.open(subject, replace(options, coder=coder_for(null.distribution)))
        else:
            source = OBJECTS.open(subject, options)
        source.due_shape = self._due_shape
        source.precision = options.precision or source.precision
        return source

    def open_reference(self, seed: int | None) -> Any:
        """The reference as a source of draws. Of the options, only reading can apply to it."""
        reference = self.null.reference_subject
        assert reference is not None
        reading = self.options.reading if is_data(reference.target) else Reading()
        source = REFERENCE.open(reference, Options(seed, reading))
        source.due_shape = self._due_shape
        return source

    @cached_property
    def _due_shape(self) -> tuple[int, ...] | None:
        """The shape of a draw, as far as the distribution or the signatures of both sides say.

        Two functions f(rng, n=8) make one draw each, since nobody asks for so few by default.
        """
        pair = self.subject, self.null.reference_subject
        if not all(one and callable(one.target) and not one.is_method for one in pair):
            return self.null.shape
        functions = [(one.target, replace(one.spec, name=one.name)) for one in pair if one]
        ours, theirs = (optional_length(*function) for function in functions)
        return (ours,) if ours and ours == theirs and ours < _LEAST_USUAL_COUNT else None

    def build_method(self) -> Method:
        """The subject as a sampler or a process of our contract, which need not be running yet."""
        from rngharness.contracts.sampling.building import build

        return build(self.subject.target, self.subject.spec, shape=self._due_shape)

    def start_method(self, uniforms: Uniforms | None = None) -> Any:
        """The sampler or process, running on `uniforms` or else on the request's own generator."""
        from rngharness.contracts.sampling.parts import copy_on
        from rngharness.inputs.variates.make_sampler import as_method

        if uniforms:
            return copy_on(self.build_method(), uniforms)
        options = self.options
        return as_method(self.subject, options.generator, options.seed, shape=self._due_shape)

    def call(self, used: Collection[str] = ()) -> str:
        """The command line, or else the Python call, that makes this request again.

        `used` holds any registered names that it does not spell out, such as those of its tests.
        Raises `UnnamedError` if no text stands for one of its arguments.
        """
        keywords = {
            key: self._as_argument(key, value)
            for key, value in self.keywords().items()
            if key not in _INCIDENTAL
        }
        keywords["sweep"] = [sweep.text for sweep in self.sweeps]
        subjects, in_python = [_as_given(self.given)], self._is_misread_as_flags()
        return written_call(self.command, subjects, keywords, used, in_python=in_python)

    def _is_misread_as_flags(self) -> bool:
        """Whether a number such as column=1 is, as a flag's text, the name of another column."""
        reading = self.options.reading
        numbers: dict[str, Any] = {
            key: str(value) for key, value in reading.given().items() if type(value) is int
        }
        for one in (self.given, self.null.reference) if numbers else ():
            if isinstance(one, Subject) and one.origin == "file" and one.is_finite:
                openings = (
                    opening_of(one.target, way) for way in (reading, replace(reading, **numbers))
                )
                if len({*openings}) > 1:
                    return True
        return False

    def _as_argument(self, key: str, value: Any) -> Any:
        """A keyword's value as text where it has such a form, since flags take only text."""
        if key == "reference":
            return _as_given(value)
        if key == "dist":
            return dist_as_text(value)
        if key == "rate" and (isinstance(value, list | tuple) or hasattr(value, "tolist")):
            return str(plain_value(value))
        return value

    def _check(self) -> None:
        self.settings.check()
        null = self.null
        if null.reference is not None:
            with concerning("reference"):
                require(null.dist is None, "give either dist or reference, not both")
                refuse_for("a run with a reference", acceptance=self.options.acceptance)
        if self.kind is PROCESS:
            given = {"dist": null.dist, "reference": null.reference}
            refuse_for("a process", **given, precision=self.options.precision)


def registries_for(command: str) -> list[Registry[Any]]:
    return _COMMANDS[command].registries


def find_subject(command: str, given: Any) -> Subject:
    with concerning("subject"):
        return resolve(given, registries_for(command), files=_COMMANDS[command].files)


def _updated(part: PartT, keywords: dict[str, Any]) -> PartT:
    """`part` with the keywords that are its own, which are taken out of `keywords`."""
    own = {one.name: keywords.pop(one.name) for one in fields(part) if one.name in keywords}
    return replace(part, **own) if own else part


def _as_given(subject: Any) -> Any:
    """The text, or else the object, that stands for a subject or a reference."""
    if not isinstance(subject, Subject):
        return text_of(subject) or subject
    if subject.word is None and subject.spec.parameters:
        raise UnnamedError("its parameters were given beside it")
    if subject.origin == "file" and subject.name in GENERATORS:
        return f"./{subject.name}"
    return subject.word or subject.target
