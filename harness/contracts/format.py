"""An output format: a function from a report to text."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rngharness import registry
from rngharness.contracts.summary import summary_of

if TYPE_CHECKING:
    from rngharness.results.report import Report

Renderer = Callable[["Report"], str]


@dataclass(frozen=True)
class Format:
    name: str
    extension: str
    summary: str
    render: Renderer
    # Prints to standard output, for a format that looks different on a terminal.
    show: Callable[["Report"], None] | None = None


def register_format(
    name: str, extension: str, *, show: Callable[["Report"], None] | None = None
) -> Callable[[Renderer], Renderer]:
    """Make `--out FILE` choose the decorated function by `extension`, such as ".html"."""

    def register(render: Renderer) -> Renderer:
        registry.formats.add(name, Format(name, extension, summary_of(render), render, show))
        return render

    return register
