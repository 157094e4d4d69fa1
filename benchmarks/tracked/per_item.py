"""What the timed benchmarks share."""

import time


class PerItem:
    """asv reports these in CPU time for one item: a number, a variate or a byte.

    They are `time_` benchmarks and not `track_` ones, because only those get repeats, and with
    them the test of significance that keeps `asv continuous` quiet on a noisy machine.
    """

    param_names = ("name",)
    number = 1
    # At least 5 and at most 15 samples in each of asv's two rounds, within about a second.
    repeat = (5, 15, 1.0)
    # How many items one call handles; `setup` may change it.
    items = 1 << 20

    def timer(self) -> float:
        return time.process_time() / self.items
