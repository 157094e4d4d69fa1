"""The Mersenne Twister, under its two usual seedings."""

import random
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rngharness.contracts.generator import GENERATORS, Seed
from rngharness.contracts.numpy_backed import NumpyBacked
from rngharness.core.checks import exact_whole
from rngharness.generators.uniform.seeding import refuse_zeros, seed_within

_WORDS = 624


class _Twister(NumpyBacked):
    flaw = "Every bit of its output obeys a linear recurrence of degree 19937."
    published_period = (19937, 1)

    def _start(self, key: Sequence[int]) -> None:
        self.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": _WORDS}}

    def _check_state(self, state: Mapping[str, Any]) -> None:
        exact_whole("pos", state["state"]["pos"], 0, _WORDS)
        key = state["state"]["key"]
        # Of the first word, only the top bit takes part in the recurrence.
        refuse_zeros("it", [key[0] >> 31, key[1:].any()])


@GENERATORS.register
class Mt19937(_Twister):
    """MT19937 seeded by init_genrand, as in C++ and numpy.random.RandomState.

    References
    ----------
    Matsumoto, M. and Nishimura, T. (1998). Mersenne Twister: a 623-dimensionally equidistributed
        uniform pseudo-random number generator. ACM Transactions on Modeling and Computer Simulation
        8(1), 3-30.
    """

    name = "mt19937"
    takes_seed_sequence = True

    def __init__(self, seed: Seed) -> None:
        super().__init__(np.random.MT19937(seed), width=32)
        if isinstance(seed, int):
            legacy: Any = np.random.RandomState(seed_within(self.name, seed, 2**32 - 1))
            self._start(legacy.get_state()[1])


@GENERATORS.register
class PythonRandom(_Twister):
    """Python's random.Random: the integers of getrandbits(32) and the floats of random().

    References
    ----------
    Matsumoto, M. and Nishimura, T. (1998). Mersenne Twister: a 623-dimensionally equidistributed
        uniform pseudo-random number generator. ACM Transactions on Modeling and Computer Simulation
        8(1), 3-30.
    Python Software Foundation. The Python Standard Library, module random.
    """

    name = "python_random"

    def __init__(self, seed: int) -> None:
        # Python seeds it; NumPy then runs the same recurrence without a call for each number.
        super().__init__(np.random.MT19937(0), width=32)
        self._start(random.Random(seed).getstate()[1][:_WORDS])
