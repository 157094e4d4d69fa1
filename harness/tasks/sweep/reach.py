"""Which arguments of a request its swept parameters reach, and what that means for the sweep."""

import re
from typing import Any

from scipy import stats

from rngharness.contracts.sampler import Method
from rngharness.contracts.sampling.forms import forms_of
from rngharness.core.checks import require
from rngharness.core.errors import HarnessError
from rngharness.core.user_objects import name_of
from rngharness.inputs.resolve import Subject
from rngharness.inputs.signatures import parameters_of
from rngharness.tasks.binding import function_of, mentioned, taken, text_of
from rngharness.tasks.request import Request

_PLACEHOLDER = re.compile(r"\{([^\W\d]\w*)\}")


class Reach:
    def __init__(self, request: Request) -> None:
        self._request, self._names = request, list(request.middle)
        # Both are taken at one setting, which shows what they are at any.
        self.sampler = request.subject_at(request.middle)
        self._reference = request.reference_at(request.middle)
        self.name = text_of(request.given) or self.sampler.name
        self._in_text = mentioned(request.given, self._names)

    def check(self) -> None:
        """Refuse a {name} that is not swept, and a swept parameter that changes no draws."""
        for name in _PLACEHOLDER.findall(text_of(self._request.null.dist) or ""):
            require(name in self._names, f"dist has {{{name}}}, but {name} is not swept")
        reached = {*self._in_text, *taken(self.sampler.target, self._names)}
        reached.update(mentioned(self._request.options.generator, self._names))
        for name in self._names:
            if name not in reached:
                raise HarnessError(self._why_not(name))

    @property
    def claim(self) -> dict[str, str]:
        """What the sampler is judged against, as it was given."""
        null = self._request.null
        claim = {} if null.dist is None else {"law": _shown(null.dist)}
        if self._reference:
            claim["reference"] = text_of(null.reference) or self._reference.name
        return claim

    @property
    def reminder(self) -> str | None:
        """A hint for a `dist` that no swept value reaches, which is most often a slip."""
        dist = self._request.null.dist
        if dist is None or mentioned(dist, self._names) or function_of(dist, self._names):
            return None
        return f"dist is the same at every setting; {{{self._names[0]}}} in it would take the value"

    @property
    def is_on_files(self) -> bool:
        """Whether there is a file for each setting, and so no settings between them."""
        pairs = (self._request.given, self.sampler), (self._request.null.reference, self._reference)
        return any(
            subject.origin == "file"
            for given, subject in pairs
            if subject and mentioned(given, self._names)
        )

    @property
    def draws_singly(self) -> bool:
        """Whether the sampler or the reference is a function that makes one draw a call."""
        return any(_draws_singly(one) for one in (self.sampler, self._reference) if one)

    def annotation(self, name: str) -> str | None:
        """The name of the type that the sampler declares for a parameter."""
        if name in self._in_text or not taken(self.sampler.target, [name]):
            return None
        for parameter in parameters_of(self.sampler.target) or ():
            if parameter.name == name:
                return str(getattr(parameter.annotation, "__name__", parameter.annotation))
        return None

    def _why_not(self, name: str) -> str:
        target = self.sampler.target
        if isinstance(target, Method):
            return f"{self.name} has its parameters already; to sweep {name}, give its class"
        if self.sampler.origin == "program":
            return f"{self.name} has no {{{name}}} among its arguments, so {name} cannot be swept"
        if not callable(target):
            return (
                f"{self.name} is data, so {name} cannot be swept; files of one setting each can "
                f"be, as in draws_{{{name}}}.npy"
            )
        has = ", ".join(parameter.name for parameter in parameters_of(target) or ()) or "none"
        return f"{self.name} has no parameter {name} to sweep; it has {has}"


def _draws_singly(subject: Subject) -> bool:
    if subject.is_method or not callable(subject.target):
        return False
    spec = subject.spec
    try:
        forms = forms_of(subject.target, subject.name, spec.arguments, spec.parameters)
        return not forms[0].is_sized
    except HarnessError:
        return False


def _shown(dist: Any) -> str:
    """A distribution as it was given. What only Python can name is shown by its name."""
    if isinstance(dist, str | list | tuple | dict):
        return str(dist)
    is_family = isinstance(dist, stats.rv_continuous | stats.rv_discrete)
    return f"stats.{dist.name}" if is_family else name_of(dist)
