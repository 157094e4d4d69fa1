"""Certify the sound generators on many seeds. Exits 1 unless all pass."""

import argparse
import sys

import rngharness as rh
from benchmarks.calibration import SOUND


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.sound_generators", description=__doc__
    )
    parser.add_argument("generators", nargs="*", default=[*SOUND, "urandom"])
    parser.add_argument("--level", default="standard")
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    all_pass = True
    for name in arguments.generators:
        seeds = range(1, arguments.seeds + 1)
        reports = [rh.certify(name, seed=seed, level=arguments.level) for seed in seeds]
        others = [report for report in reports if report.verdict != "pass"]
        seconds = min(report.seconds for report in reports)
        print(f"{name:14}{len(reports) - len(others)} of {len(reports)} pass, {seconds:.1f} s each")
        for report in others:
            print(f"  {report.command}: {report.reason}")
        all_pass &= not others
    return 0 if all_pass else 1


if __name__ == "__main__":
    sys.exit(main())
