"""Write a flawed generator's raw words to standard output until the reader closes it."""

import argparse
import contextlib
import sys

from benchmarks.flawed import FLAWED
from benchmarks.flawed.base import Draw

_WORDS_PER_WRITE = 1 << 16


def write_for_ever(draw: Draw) -> None:
    with (
        contextlib.suppress(BrokenPipeError, KeyboardInterrupt),
        open(sys.stdout.fileno(), "wb", closefd=False) as out,
    ):
        while True:
            out.write(draw(_WORDS_PER_WRITE).data)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.flawed", description=__doc__)
    parser.add_argument("name", nargs="?", choices=FLAWED, metavar="NAME", help="omit for a list")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.name:
        write_for_ever(FLAWED[arguments.name].make(arguments.seed))
    else:
        for name, (bits, kind, _) in FLAWED.items():
            print(f"{name:28} u{bits}  {kind}")


if __name__ == "__main__":
    main()
