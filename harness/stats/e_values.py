"""Evidence that counts are uneven, valid for any number of draws, however that was decided.

Each figure is a mixture of likelihood ratios against uniform draws, and so an e-value: its mean
under the null hypothesis is at most 1. So is that of an average of e-values, under any dependence.
By Markov's inequality, one over an e-value is a p-value, with no approximation in the tail.
"""

import functools
import math

import numpy as np
from scipy import special

from rngharness.core.arrays import Floats, Ints

# The Dirichlet priors' parameter for each cell: from a few favoured cells to a slight ripple.
_CONCENTRATIONS = 8.0 ** np.arange(-2, 7)
# One over the variance of the normal priors on a bias.
_PRECISIONS = 32.0 ** np.arange(1, 5)


def p_value_of(log_e: float) -> float:
    return math.exp(-max(log_e, 0.0))


def log_e_of_cells(counts: Ints) -> float:
    """The Dirichlet-multinomial Bayes factor against equally likely cells."""
    cells, n, a = len(counts), int(counts.sum()), _CONCENTRATIONS
    rising = special.gammaln(a[:, None] + counts).sum(axis=1) - cells * special.gammaln(a)
    total = special.gammaln(cells * a + n) - special.gammaln(cells * a)
    return _log_mean(rising - total + n * math.log(cells))


def log_e_of_signs(total: float, n: int) -> float:
    """Robbins's normal mixture, for the total of `n` fair signs."""
    posterior = _PRECISIONS + n
    return _log_mean((total**2 / posterior + np.log(_PRECISIONS / posterior)) / 2)


def most_uneven_row(counts: Ints) -> tuple[float, int]:
    """The evidence that any row is uneven, and that row. Rows have one total, and 2^k cells.

    It bounds from below an average over the rows of two kinds of e-value: one for the cells, and
    one for the XOR of any of a cell number's bits, which needs fewer draws where that holds the
    whole fault. Only the likeliest term of each kind is worked out.
    """
    rows, cells = counts.shape
    parities = np.abs(counts @ _walsh_functions(cells))
    by_cells = int((parities**2).sum(axis=1).argmax())
    by_parity, n = int(parities.max(axis=1).argmax()), int(counts[0].sum())
    of_parity = log_e_of_signs(parities[by_parity].max(), n) - math.log(cells - 1)
    log_e, row = max((log_e_of_cells(counts[by_cells]), by_cells), (of_parity, by_parity))
    return log_e - math.log(2 * rows), row


@functools.cache
def _walsh_functions(cells: int) -> Floats:
    """A column for each but the constant one."""
    numbers = np.arange(cells)
    signs: Floats = 1 - 2.0 * (np.bitwise_count(numbers[:, None] & numbers[1:]) & 1)
    return signs


def _log_mean(logs: Floats) -> float:
    return float(np.logaddexp.reduce(logs)) - math.log(len(logs))
