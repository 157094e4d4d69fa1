"""What the timed benchmarks share."""

import time
from collections.abc import Callable

_SAMPLE_SECONDS = 0.2


class PerItem:
    """asv reports these in CPU time for one item: a number, a variate or a byte.

    They are `time_` benchmarks and not `track_` ones, because only those get repeats, and with
    them a test of significance. The clock that asv reads is ours, and `measure` moves it.
    """

    param_names = ("name",)
    number = 1
    warmup_time = 0
    # asv takes the median, so of three rounds one may fall in a busy spell and do no harm.
    rounds = 3
    repeat = 4
    # How many items one call handles; `setup` may change it.
    items = 1 << 16
    _clock = 0.0

    def timer(self) -> float:
        return self._clock

    def measure(self, call: Callable[[], object]) -> None:
        """Take one sample: the quickest of many calls, which a busy machine disturbs least."""
        seconds = []
        deadline = time.monotonic() + _SAMPLE_SECONDS
        while not seconds or time.monotonic() < deadline:
            began = time.process_time()
            call()
            seconds.append(time.process_time() - began)
        self._clock += min(seconds) / self.items
