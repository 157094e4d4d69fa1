"""Python source for an argument of ours, to be run in the place where we were called."""

import ast
import inspect
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple

from rngharness.core.importing.names import PRIVATE

_LONGEST_LITERAL = 2000


class UnnamedError(Exception):
    """No text stands for an argument, so no call can be written down."""


class Scope(NamedTuple):
    """The variables of the user's code that called us."""

    local: Mapping[str, Any]
    # Its global variables, less those that a local one hides.
    outer: Mapping[str, Any]

    @classmethod
    def of_caller(cls) -> "Scope":
        frame = inspect.currentframe()
        ours = ("rngharness", "contextlib")
        while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in ours:
            frame = frame.f_back
        if frame is None:
            return cls({}, {})
        local = {} if frame.f_locals is frame.f_globals else dict(frame.f_locals)
        outer = frame.f_globals.copy()
        return cls(local, {name: outer[name] for name in outer.keys() - local.keys()})

    def argument(self, value: Any, role: str) -> str:
        """Source that gives this very value or, for a function, a reference that we can import."""
        if source := self._expression(value) or _import_reference(value):
            return source
        raise UnnamedError(f"its {role} is a Python object with no name where the call was made")

    def _expression(self, value: Any) -> str | None:
        if isinstance(value, str | int | float | None):
            return _literal(value)
        return (
            self._own_name(value)
            or self._partial(value)
            or self._variable(value)
            or self._method(value)
            or _literal(value)
        )

    def _own_name(self, value: Any) -> str | None:
        """`draw` or `module.draw`. Two functions may share a name, so identity decides."""
        name = _name_of(value)
        variables = {**self.outer, **self.local}
        if variables.get(name) is value:
            return name
        modules = ((key, item) for key, item in variables.items() if isinstance(item, ModuleType))
        homes = [key for key, module in modules if vars(module).get(name) is value]
        return next((f"{home}.{name}" for home in sorted(homes) if home.isidentifier()), None)

    def _partial(self, value: Any) -> str | None:
        if type(value) is not partial or not (maker := self._own_name(partial)):
            return None
        positional = [self._expression(item) for item in (value.func, *value.args)]
        named = {key: self._expression(item) for key, item in value.keywords.items()}
        if None in (*positional, *named.values()):
            return None
        keywords = (f"{key}={source}" for key, source in named.items())
        return f"{maker}({', '.join([*map(str, positional), *keywords])})"

    def _variable(self, value: Any) -> str | None:
        # A function in a local variable is mostly a parameter, which a reader could not fill in.
        variables = self.outer if callable(value) else {**self.outer, **self.local}
        names = (name for name, item in variables.items() if item is value)
        # A notebook's _ and pytest's @py_assert0 hold other things a moment later.
        return min((name for name in names if name[0].isalpha()), default=None)

    def _method(self, value: Any) -> str | None:
        owner = self._expression(value.__self__) if inspect.ismethod(value) else None
        found = owner and getattr(value.__self__, _name_of(value), None) == value
        return f"{owner}.{_name_of(value)}" if found else None


def _name_of(value: Any) -> str:
    """A function's name, or that of one of SciPy's families."""
    names = (getattr(value, key, None) for key in ("__name__", "name"))
    return next((name for name in names if isinstance(name, str)), "")


def _import_reference(value: Any) -> str | None:
    module, name = str(getattr(value, "__module__", "")), _name_of(value)
    is_there = name and getattr(sys.modules.get(module), name, None) is value
    has_public_name = module != "__main__" and not module.startswith(PRIVATE)
    return repr(f"{module}:{name}") if is_there and has_public_name else None


def _literal(value: Any) -> str | None:
    if isinstance(value, str):
        return repr(str(value))
    if isinstance(value, list | tuple | dict | bytes) and len(value) > _LONGEST_LITERAL:
        return None
    if isinstance(value, int | float | list | tuple | dict | bytes | None):
        with suppress(ValueError, SyntaxError):
            if len(source := repr(value)) <= _LONGEST_LITERAL and ast.literal_eval(source) == value:
                return source
    return None
