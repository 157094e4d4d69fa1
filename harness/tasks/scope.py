"""What holds for the length of one command, from before its subject is looked up."""

from collections.abc import Iterator
from contextlib import contextmanager

from rngharness.core.error_state import usual_error_state
from rngharness.core.importing.scope import import_scope
from rngharness.inputs.programs.process import ending_programs


@contextmanager
def command_scope() -> Iterator[None]:
    """The scope of a command that is done with its subject when it returns. Scopes may nest."""
    with usual_error_state(), ending_programs(), import_scope():
        yield
