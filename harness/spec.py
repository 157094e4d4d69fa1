"""Specs such as `lcg(a=7**5, c=0, m=2**31-1)`: parsed, never evaluated."""

import ast
import inspect
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rngharness.errors import HarnessError, unknown_name

MAX_BITS = 4096

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


@dataclass(frozen=True)
class Spec:
    """A name with its arguments. An argument may itself be a spec."""

    name: str
    arguments: tuple[Any, ...] = ()
    parameters: Mapping[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        given = [*map(repr, self.arguments), *(f"{k}={v!r}" for k, v in self.parameters.items())]
        return f"{self.name}({', '.join(given)})" if given else self.name


def parse_spec(text: str) -> Spec:
    try:
        value = _value(ast.parse(text.strip(), mode="eval").body)
    except (SyntaxError, ArithmeticError, TypeError) as error:
        raise HarnessError(f"cannot read {text!r}: {error}") from None
    if not isinstance(value, Spec):
        raise HarnessError(f"{text!r} is not of the form name or name(parameter=value)")
    return value


def check_parameters(name: str, target: Callable[..., Any], /, *args: Any, **kwargs: Any) -> None:
    """Refuse, in plain words, arguments that `target` does not take or lacks."""
    signature = inspect.signature(target)
    if all(p.kind is not p.VAR_KEYWORD for p in signature.parameters.values()):
        for key in kwargs:
            if key not in signature.parameters:
                raise unknown_name(f"{name} parameter", key, signature.parameters)
    try:
        signature.bind(*args, **kwargs)
    except TypeError as error:
        raise HarnessError(f"{name}: {error}") from None


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Constant(value):
            return value
        case ast.List(items) | ast.Tuple(items):
            return [_value(item) for item in items]
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            a, b = _value(left), _value(right)
            if isinstance(op, ast.Pow) and abs(b) > MAX_BITS:
                raise OverflowError("the number is too large")
            return _OPERATORS[type(op)](a, b)
        case ast.Name() | ast.Attribute():
            return Spec(ast.unparse(node))
        case ast.Call(function, arguments, keywords):
            parameters = {str(keyword.arg): _value(keyword.value) for keyword in keywords}
            return Spec(ast.unparse(function), tuple(map(_value, arguments)), parameters)
    raise SyntaxError("only literals and arithmetic are allowed")
