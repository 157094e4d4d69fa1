"""How the values of a setting, from a sweep or a grid, reach the arguments of a request.

A value goes into each {name} in an argument's text. Where there is none, it goes by name to a
function or a class that takes it.
"""

import os
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial, update_wrapper
from typing import Any

from rngharness.contracts.sampler import Method
from rngharness.core.errors import HarnessError, users_code
from rngharness.core.parameters import Setting
from rngharness.core.spec import Spec
from rngharness.core.user_objects import dereference, is_reference, without_parameters
from rngharness.inputs.programs.command import fill_in
from rngharness.inputs.resolve import Subject
from rngharness.inputs.signatures import parameters_of


def text_of(given: Any) -> str | None:
    """The text that stands for a subject, if any does."""
    text = given.word if isinstance(given, Subject) else given
    text = os.fspath(text) if isinstance(text, os.PathLike) else text
    return text if isinstance(text, str) else None


def mentioned(given: Any, names: Collection[str]) -> list[str]:
    """The `names` that stand as {name} in the text of `given`."""
    text = text_of(given) or ""
    return [name for name in names if f"{{{name}}}" in text]


def taken(function: Any, names: Collection[str]) -> list[str]:
    """The `names` that `function` takes as keywords: all, if its signature does not say."""
    if not names or not callable(function) or isinstance(function, Method):
        return []
    parameters = parameters_of(function)
    if parameters is None or any(p.kind is p.VAR_KEYWORD for p in parameters):
        return list(names)
    return [name for name in names if name in {p.name for p in parameters}]


def text_at(given: Any, setting: Setting) -> Any:
    """Text, or a list of texts, with the setting's values filled in; anything else as it is."""
    if isinstance(given, list) and all(isinstance(item, str) for item in given):
        return [text_at(item, setting) for item in given]
    return fill_in(text_of(given) or "", setting) if mentioned(given, setting) else given


def subject_at(
    given: Any, setting: Setting, find: Callable[[Any], Subject], *, keeps_own: bool = False
) -> Subject:
    """A subject or a reference at a setting. `find` resolves it.

    One that `keeps_own` keeps a parameter that its spec gives, where another is refused for it.
    """
    in_text = mentioned(given, setting)
    subject = find(text_at(given, setting) if in_text else given)
    settled = {*in_text, *subject.spec.parameters} if keeps_own else {*in_text}
    by_name = taken(subject.target, [name for name in setting if name not in settled])
    if not by_name:
        return subject
    spec = subject.spec.with_parameters({name: setting[name] for name in by_name})
    return replace(subject, spec=spec, word=subject.word and repr(spec))


def function_of(given: Any, names: Collection[str]) -> Any:
    """`given`, or what it names, if that is a function of some of the varied parameters."""
    if isinstance(given, str) and is_reference(given) and without_parameters(given) == given:
        given = dereference(given)
    if not taken(given, names):
        return None
    # Imported late, as it brings scipy.stats.
    from rngharness.stats.distributions.from_scipy import is_scipy_distribution

    return None if is_scipy_distribution(getattr(given, "__self__", None)) else given


def claim_at(keyword: str, given: Any, setting: Setting) -> Any:
    """An argument that says what is right, such as `dist` or `rate`, at a setting.

    A function of the parameters is called with them. If it also takes x or t, the result is that
    function of x or t.
    """
    function = None if mentioned(given, setting) else function_of(given, setting)
    if function is None:
        return text_at(given, setting)
    values = {name: setting[name] for name in taken(function, setting)}
    needed = [
        parameter
        for parameter in parameters_of(function, values) or ()
        if parameter.default is parameter.empty
        and parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    ]
    if needed:
        return update_wrapper(partial(function, **values), function, ("__name__",), ())
    if isinstance(given, str) and keyword == "dist":
        return repr(Spec(given, (), values))
    try:
        with users_code(f"the function given as {keyword}"):
            return function(**values)
    except HarnessError as error:
        # A ValueError refuses the parameters, where any other error is a fault of the function.
        if isinstance(error.__cause__, ValueError):
            error.keyword = keyword
        raise
