"""Reading a column of decimals, against pandas; and how time and memory grow with the file.

Run as `python -m benchmarks.readers [--count N]`. With `--formats` it shows the growth of every
other reader instead, from N / 10 values to N.
"""

import argparse
import base64
import json
import tempfile
import time
import tracemalloc
import uuid
from collections.abc import Callable
from contextlib import closing
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import best_times
from rngharness.inputs.readers.base import Expected
from rngharness.inputs.readers.files import open_numbers
from rngharness.inputs.reading import Reading

STYLES = {"6 decimals": "{1:.6f}", "full precision": "{1!r}", "index and 6 decimals": "{},{:.6f}"}
BLOCK = 1 << 19


def write_column(path: Path, style: str, count: int) -> None:
    rng = np.random.default_rng(1)
    with path.open("w") as file:
        file.write("index,value\n" if "," in style else "value\n")
        for start in range(0, count, BLOCK):
            rows = enumerate(rng.random(min(BLOCK, count - start)).tolist(), start)
            file.writelines(style.format(*row) + "\n" for row in rows)


def read_all(path: Path | bytes, expect: Expected = "numbers") -> None:
    with closing(open_numbers(path, Reading(), expect)) as numbers:
        while len(numbers.read(BLOCK)):
            pass


def peak_mebibytes(path: Path) -> float:
    tracemalloc.start()
    read_all(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def against_pandas(path: Path, count: int) -> None:
    print(f"{count:,} values, CPU seconds\n{'':22}{'ours':>8}{'pandas':>8}{'ratio':>8}")
    for name, style in STYLES.items():
        write_column(path, style, count)
        candidates = {
            "ours": partial(read_all, path),
            "pandas": partial(pd.read_csv, path, usecols=["value"]),
        }
        ours, theirs = best_times(candidates, 3, time.process_time).values()
        print(f"{name:22}{ours:8.2f}{theirs:8.2f}{ours / theirs:8.2f}")


def growth(small: Path, large: Path, count: int) -> None:
    write_column(small, STYLES["6 decimals"], count // 5)
    write_column(large, STYLES["6 decimals"], 2 * count)
    candidates = {path.name: partial(read_all, path) for path in (small, large)}
    short, long = best_times(candidates, 3, time.process_time).values()
    less, more = peak_mebibytes(small), peak_mebibytes(large)
    print(f"\n{'values':22}{count // 5:>12,}{2 * count:>12,}{'ratio':>8}")
    print(f"{'CPU seconds':22}{short:12.2f}{long:12.2f}{long / short:8.2f}")
    print(f"{'peak MiB allocated':22}{less:12.1f}{more:12.1f}{more / less:8.2f}")


def lines(values: np.ndarray, spell: Callable[[int], object]) -> bytes:
    return "".join(f"{spell(value)}\n" for value in values.tolist()).encode()


FORMATS: dict[str, Callable[[np.ndarray], bytes]] = {
    "json": lambda words: json.dumps({"data": words.tolist()}).encode(),
    "jsonl": lambda words: lines(words, lambda word: json.dumps({"value": word})),
    "parquet": lambda words: pd.DataFrame({"value": words}).to_parquet(),
    "symbols": lambda words: lines(words % 2, ["heads", "tails"].__getitem__),
    "digits": lambda words: lines(words, lambda word: f"{word:011o}"[1:]),
    "octal": lambda words: lines(words, "{:011o}".format),
    "base64": lambda words: base64.encodebytes(np.tile(words, 10).tobytes()),
    "uuid": lambda words: lines(words, lambda word: uuid.UUID(int=word**4, version=4)),
    "dates": lambda words: lines(np.sort(words), lambda word: np.datetime64(word, "ms")),
}


def growth_of_formats(count: int) -> None:
    words = np.random.default_rng(1).integers(2**32, size=count, dtype=np.uint32)
    print(f"{'CPU seconds':22}{count // 10:>12,}{count:>12,}{'ratio':>8}")
    for name, write in FORMATS.items():
        if name == "parquet" and find_spec("pyarrow") is None:
            print(f"{name:22}needs pyarrow")
            continue
        expect: Expected = "times" if name == "dates" else "symbols"
        sizes = (count // 10, count)
        candidates = {str(size): partial(read_all, write(words[:size]), expect) for size in sizes}
        short, long = best_times(candidates, 2, time.process_time).values()
        print(f"{name:22}{short:12.2f}{long:12.2f}{long / short:8.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int)
    parser.add_argument("--formats", action="store_true")
    arguments = parser.parse_args()
    if arguments.formats:
        growth_of_formats(arguments.count or 300_000)
        return
    count = arguments.count or 10**7
    with tempfile.TemporaryDirectory() as folder:
        against_pandas(Path(folder, "large.csv"), count)
        growth(Path(folder, "small.csv"), Path(folder, "large.csv"), count)


if __name__ == "__main__":
    main()
