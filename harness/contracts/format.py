"""An output format: a function from a report to text."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rngharness import registry

if TYPE_CHECKING:
    from rngharness.results.report import Report

Renderer = Callable[["Report"], str]


@dataclass(frozen=True)
class Format:
    name: str
    extension: str
    summary: str
    render: Renderer


def register_format(name: str, extension: str) -> Callable[[Renderer], Renderer]:
    """Make `--out FILE` choose the decorated function by `extension`, such as ".html"."""

    def register(render: Renderer) -> Renderer:
        summary = (render.__doc__ or "").strip().partition("\n")[0]
        registry.formats.add(name, Format(name, extension, summary, render))
        return render

    return register
