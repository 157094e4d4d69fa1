"""The shortest vector of an integer lattice, in exact arithmetic."""

from collections.abc import Sequence
from fractions import Fraction

Vector = list[int]


def shortest_vector(rows: Sequence[Sequence[int]]) -> Vector:
    """A shortest nonzero integer combination of independent `rows`."""
    basis = _Basis(rows)
    basis.reduce()
    return basis.shortest()


def dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(x * y for x, y in zip(left, right, strict=True))


class _Basis:
    """Rows with their Gram-Schmidt data, kept whole as in de Weger's form of LLL.

    `gram[i]` is the Gram determinant of the first i rows, and `scaled[i][j] / gram[j + 1]` is the
    coefficient of row i along the j-th orthogonal vector.
    """

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        self.rows = [list(row) for row in rows]
        self.gram = [1]
        self.scaled: list[list[int]] = []
        for i, row in enumerate(self.rows):
            self.scaled.append([])
            for j in range(i + 1):
                value = dot(row, self.rows[j])
                for h in range(j):
                    value = self.gram[h + 1] * value - self.scaled[i][h] * self.scaled[j][h]
                    value //= self.gram[h]
                (self.scaled[i] if j < i else self.gram).append(value)

    def reduce(self) -> None:
        gram, i = self.gram, 1
        while i < len(self.rows):
            for j in reversed(range(i)):
                self._subtract_nearest(i, j)
            if 4 * (gram[i + 1] * gram[i - 1] + self.scaled[i][i - 1] ** 2) < 3 * gram[i] ** 2:
                self._swap_with_previous(i)
                i = max(1, i - 1)
            else:
                i += 1

    def _subtract_nearest(self, i: int, j: int) -> None:
        multiple = (2 * self.scaled[i][j] + self.gram[j + 1]) // (2 * self.gram[j + 1])
        if multiple:
            pairs = zip(self.rows[i], self.rows[j], strict=True)
            self.rows[i] = [x - multiple * y for x, y in pairs]
            for h, value in enumerate([*self.scaled[j], self.gram[j + 1]]):
                self.scaled[i][h] -= multiple * value

    def _swap_with_previous(self, i: int) -> None:
        rows, gram, scaled = self.rows, self.gram, self.scaled
        link = scaled[i][i - 1]
        rows[i - 1], rows[i] = rows[i], rows[i - 1]
        scaled[i - 1], scaled[i] = scaled[i][: i - 1], [*scaled[i - 1], link]
        swapped = (gram[i - 1] * gram[i + 1] + link * link) // gram[i]
        for later in scaled[i + 1 :]:
            old = later[i]
            later[i] = (gram[i + 1] * later[i - 1] - link * old) // gram[i]
            later[i - 1] = (swapped * old + link * later[i]) // gram[i + 1]
        gram[i] = swapped

    def shortest(self) -> Vector:
        """Try every combination that could beat the best so far (Fincke and Pohst)."""
        size = len(self.rows)
        best = min(self.rows, key=lambda row: dot(row, row))
        weights = [0] * size

        def search(level: int, length: Fraction) -> None:
            nonlocal best
            if level < 0:
                if any(weights):
                    best = [dot(weights, column) for column in zip(*self.rows, strict=True)]
                return
            step = self.gram[level + 1]
            offset = sum(weights[i] * self.scaled[i][level] for i in range(level + 1, size))
            # Outwards on each side of the weight that would add nothing to the length.
            for weight, direction in ((-offset // step, -1), (-offset // step + 1, 1)):
                while True:
                    added = Fraction((weight * step + offset) ** 2, step * self.gram[level])
                    if length + added >= dot(best, best):
                        break
                    weights[level] = weight
                    search(level - 1, length + added)
                    weight += direction

        search(size - 1, Fraction(0))
        return best
