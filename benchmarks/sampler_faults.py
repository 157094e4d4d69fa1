"""Every flawed sampler fails at the default level, and every sound one passes on many seeds.

python -m benchmarks.sampler_faults [--seeds 20] [--only flawed|sound]
"""

import argparse
import sys

from benchmarks.sampler_cases import FLAWED, SOUND


def flawed() -> int:
    missed = 0
    print(f"{'flawed':32} {'verdict':8} {'after':>11}  finding")
    for name, case in FLAWED.items():
        report = case(seed=1)
        missed += report.verdict != "fail"
        print(f"{name:32} {report.verdict:8} {report.count:11,}  {report.reason}", flush=True)
    return missed


def sound(seeds: int) -> int:
    condemned = 0
    print(f"{'sound':32} {'passed':>8} {'least adjusted p':>17}")
    for name, case in SOUND.items():
        reports = [case(seed=seed) for seed in range(1, seeds + 1)]
        passed = sum(report.verdict == "pass" for report in reports)
        adjusted = [result.adjusted_p for report in reports for result in report.results]
        least = min(p for p in adjusted if p is not None)
        condemned += seeds - passed
        print(f"{name:32} {f'{passed}/{seeds}':>8} {least:17.2g}", flush=True)
    return condemned


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--only", choices=["flawed", "sound"])
    options = parser.parse_args()
    wrong = 0 if options.only == "sound" else flawed()
    wrong += 0 if options.only == "flawed" else sound(options.seeds)
    print(f"wrong verdicts: {wrong}")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
