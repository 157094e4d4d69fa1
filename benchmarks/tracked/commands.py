"""Whole commands: their peak memory, and the wait for a first result."""

import rngharness as rh


class Commands:
    def setup_cache(self) -> None:
        # In a process of its own, so that the compiler's time and memory are not counted.
        self.peakmem_certify()
        self.peakmem_validate()

    def peakmem_certify(self) -> None:
        rh.certify("xoshiro256pp", seed=1, bytes="256MiB", threads=2)

    def peakmem_validate(self) -> None:
        rh.validate("normal.polar", seed=1, draws=4 * 10**6, threads=2)

    def timeraw_start_up(self) -> str:
        return "import rngharness; rngharness.certify('xoshiro256pp', seed=1, bytes='64KiB')"

    setup_cache.timeout = 600
    timeraw_start_up.number = 1
    timeraw_start_up.repeat = 5
