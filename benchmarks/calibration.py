"""How the tests behave on sound generators: are p-values uniform, and does alpha hold?

Exits 1 if small p-values or failed runs are more common than chance explains.
"""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import rngharness as rh

SOUND = ("pcg64", "pcg64dxsm", "philox", "sfc64", "xoshiro256pp", "mrg32k3a")
ALPHA = 0.01
TAILS = (1e-2, 1e-3, 1e-4, 1e-5)
# The chance that this calibration itself raises a false alarm.
LEVEL = 1e-3


@dataclass(frozen=True)
class Calibration:
    verdicts: Sequence[str]
    # A row for each judged statistic of each run: test, label, p_value and evidence.
    results: pd.DataFrame

    @property
    def false_alarms(self) -> int:
        return self.verdicts.count("fail")

    def by_test(self) -> pd.DataFrame:
        rows = {test: _summary(group) for test, group in self.results.groupby("test", sort=False)}
        return pd.DataFrame.from_dict(rows, orient="index")

    def problems(self) -> list[str]:
        table = self.by_test()
        found = [
            f"{test} gives too many small p-values"
            for test in table.index[table["no excess"] < LEVEL / (2 * len(table))]
        ]
        if stats.binom.sf(self.false_alarms - 1, len(self.verdicts), ALPHA) < LEVEL / 2:
            found.append(f"{self.false_alarms} of {len(self.verdicts)} runs fail at alpha {ALPHA}")
        return found


def _summary(results: pd.DataFrame) -> dict[str, object]:
    """Runs are independent but a run's statistics are not, so each label is tested apart."""
    labels = [group for _, group in results.groupby("label")]
    uniform = [stats.kstest(group["p_value"], "uniform").pvalue for group in labels]
    excess = [
        stats.binom.sf((group["evidence"] <= tail).sum() - 1, len(group), tail)
        for group in labels
        for tail in (0.5, 0.1, *TAILS)
    ]
    counts = {
        f"<= {tail:g}": f"{(results['evidence'] <= tail).sum()} / {len(results) * tail:.3g}"
        for tail in TAILS
    }
    return {
        "statistics": len(labels),
        "uniform": int(np.sum(np.array(uniform) > LEVEL)),
        "no excess": min(1.0, min(excess) * len(excess)),
        **counts,
    }


def _one_run(size: str, suites: Sequence[str], seed: int) -> tuple[str, pd.DataFrame]:
    generator = SOUND[seed % len(SOUND)]
    report = rh.certify(
        generator, seed=seed, bytes=size, alpha=ALPHA, suite=suites, keep_going=True, threads=1
    )
    frame = report.to_frame().dropna(subset="adjusted_p")
    return report.verdict, frame[["test", "label", "p_value", "evidence"]]


def calibrate(runs: int, size: str, suites: Sequence[str] = (), jobs: int = 1) -> Calibration:
    run, seeds = partial(_one_run, size, suites), range(1, runs + 1)
    if jobs == 1:
        outcomes = list(map(run, seeds))
    else:
        with ProcessPoolExecutor(jobs) as pool:
            outcomes = list(pool.map(run, seeds, chunksize=10))
    return Calibration([verdict for verdict, _ in outcomes], pd.concat(f for _, f in outcomes))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.calibration", description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--bytes", default="1MiB", help="the size of each run")
    parser.add_argument("--suite", action="append", default=[])
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    calibration = calibrate(arguments.runs, arguments.bytes, arguments.suite, arguments.jobs)
    print(calibration.by_test().to_string(float_format="{:.2g}".format))
    print(
        "\nuniform: statistics whose p-values pass a KS test; discrete ones and bounds are "
        "conservative instead.\nno excess: the p-value of the worst surplus of small p-values. "
        "Tail counts are observed / expected.\n"
    )
    print(f"{calibration.false_alarms} of {arguments.runs} runs fail at alpha {ALPHA}.")
    problems = calibration.problems()
    print("\n".join(problems) or "Nothing is out of calibration.")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
