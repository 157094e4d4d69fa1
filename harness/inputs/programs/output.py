"""A program's output, for the readers that take a pipe."""

from collections.abc import Iterator
from contextlib import contextmanager

from rngharness.core.errors import HarnessError
from rngharness.core.results.report import Report
from rngharness.inputs.programs.process import ChildProcess, ProgramError
from rngharness.inputs.readers.base import Numbers
from rngharness.inputs.readers.byte_stream import ByteStream, widen_pipe
from rngharness.inputs.readers.files import open_numbers
from rngharness.inputs.reading import Reading

# In the subject of a report on a program that ended by itself.
READ_WHOLE = {"read_to": "its end"}


@contextmanager
def starting(process: ChildProcess, name: str, wide: bool = True) -> Iterator[ByteStream]:
    """A program's output, to open a reader on within the block. Closing that ends the program."""
    stream = ByteStream(process, name)
    stream.opened.callback(process.close)
    stream.facts = lambda: READ_WHOLE if process.ended else {}
    if wide:
        widen_pipe(process.output)
    try:
        yield stream
    except ProgramError:
        raise
    except HarnessError as error:
        process.close()
        raise process.explaining(error) from None


def numbers_of(process: ChildProcess, name: str, reading: Reading, wide: bool = True) -> Numbers:
    with starting(process, name, wide) as stream:
        return open_numbers(stream, reading)


def ran_short(report: Report) -> bool:
    """Whether a program ended before an amount that only a default asked of it.

    Such a run is to be made again with no amount, so that the output is judged whole, like a file.
    """
    return report.verdict == "inconclusive" and READ_WHOLE.items() <= report.subject.items()
