"""Where the numbers start, and which row above them holds the names."""

import re
from collections import Counter

import numpy as np

from probing_lab.tables._cells import Kind, Row, kind_of, loosely, quoted
from probing_lab.tables._roles import names_an_index

_UNIT = re.compile(r"[(\[].*[)\]]|[nuµμm]?s|(milli|micro)?sec(ond)?s?|[%$€£]|usd|eur|°[cf]", re.I)
# The layout shows in the first rows, and in the first columns of a wide table.
_ROWS, _COLUMNS = 300, 100


class Top:
    """The first rows of a file, without comments and blank rows."""

    def __init__(self, rows: list[Row], markers: frozenset[str]) -> None:
        self.rows = rows[:_ROWS]
        self.kinds = [
            [kind_of(cell, markers) for cell in row.cells[:_COLUMNS]] for row in self.rows
        ]
        data = [kinds for kinds in self.kinds if Kind.NUMBER in kinds]
        if not data:
            raise ValueError(
                "No row holds a number. A table has a row for each round and a column for each "
                "arm. If the file has, say what separates its cells, as in delimiter=';'."
            )
        # Titles may outnumber the rounds of a short table, but they come first.
        data = data[len(data) // 2 :]
        self.width = Counter(map(len, reversed(data))).most_common(1)[0][0]
        self.usual = [
            _commonest([kinds[j] for kinds in data if j < len(kinds)]) for j in range(self.width)
        ]

    def split(self, header: bool | None) -> tuple[int | None, int]:
        """The positions of the header, if there is one, and of the first round."""
        start = self._first_full_round()
        while start and self._may_be_a_round(start - 1):
            start -= 1
        texts = [i for i in range(start) if self._may_be_names(i)]
        if header is False:
            return None, texts[-1] if texts and texts[-1] == start - 1 else start
        if texts:
            return self._among(texts, start)
        if header or self._numbers_are_names(start):
            return start, start + 1
        return None, start

    def _pairs(self, i: int) -> list[tuple[Kind, Kind]]:
        return list(zip(self.kinds[i], self.usual, strict=False))

    def _first_full_round(self) -> int:
        def fullness(i: int) -> tuple[bool, bool, bool]:
            arms = [kind for kind, usual in self._pairs(i) if usual is Kind.NUMBER]
            numbers = arms.count(Kind.NUMBER)
            most = 2 * numbers > self.usual.count(Kind.NUMBER)
            return numbers > 0, most, most and Kind.TEXT not in arms

        return max(range(len(self.rows)), key=fullness)

    def _may_be_a_round(self, i: int) -> bool:
        kinds = self.kinds[i]
        if len(kinds) == 1 < self.width:
            return kinds[0] is Kind.NUMBER
        if any(kind is usual is Kind.DATE for kind, usual in self._pairs(i)):
            return True
        arms = [kind for kind, usual in self._pairs(i) if usual is Kind.NUMBER]
        labelled = self.usual[0] is Kind.TEXT and any(self.rows[i].cells[1:])
        empty = set(kinds[labelled:]) == {Kind.MISSING}
        return empty or (Kind.NUMBER in arms and not self._mostly_names(i))

    def _mostly_names(self, i: int) -> bool:
        """Such as 'east,west,3', which a round with a few bad cells is not."""
        texts = [
            c for c, k in zip(self.rows[i].cells, self.kinds[i], strict=False) if k is Kind.TEXT
        ]
        numbers = [
            c for c, k in zip(self.rows[i].cells, self.kinds[i], strict=False) if k is Kind.NUMBER
        ]
        first = not any(self._may_be_names(j) for j in range(i))
        return first and len(set(texts)) > len(numbers) and all(map(str.isdecimal, numbers))

    def _may_be_names(self, i: int) -> bool:
        """A title keeps to one cell, and a header doesn't."""
        cells = self.rows[i].cells
        arms = [j for j, usual in enumerate(self.usual) if usual is Kind.NUMBER]
        if len(arms) == 1:
            return any(cells[arms[0] :])
        return sum(map(bool, cells)) > 1

    def _among(self, texts: list[int], start: int) -> tuple[int, int]:
        """Choose among the rows of text. What follows the header must be units or rounds."""
        filled = {i: [cell for cell in self.rows[i].cells if cell] for i in texts}
        named = max(texts, key=lambda i: (min(len(filled[i]), self.width - 1), i))
        if named - 1 in texts and len(filled[named - 1]) >= len(filled[named]):
            if all(map(_UNIT.fullmatch, filled[named])):
                return named - 1, named + 1
            if len(set(filled[named])) == 1:
                named -= 1
        units = named + 1 < start and all(
            _UNIT.fullmatch(cell) for cell in self.rows[named + 1].cells if cell
        )
        return named, named + 1 + units

    def _numbers_are_names(self, start: int) -> bool:
        """Whether the first row of numbers is a header, such as 0,1,2 or round,2019,2020."""
        row, kinds = self.rows[start], self.kinds[start]
        if start + 1 == len(self.rows):
            return False
        if kinds[0] is Kind.TEXT and (self.usual[0] is Kind.DATE or names_an_index(row.cells[0])):
            return True
        arms = [j for j, kind in enumerate(kinds) if kind is Kind.NUMBER]
        first = np.array([loosely(row.cells[j]) for j in arms], dtype=float)
        rest = np.array(
            [
                [loosely(other.cells[j]) if j < len(other.cells) else None for j in [0, *arms]]
                for other in self.rows[start + 1 :]
            ],
            dtype=float,
        )
        index, rest = rest[:, 0], rest[:, 1:]
        if not row.cells[0] and len(arms) == self.width - 1:
            counts = len(index) > 1 and index[0] in (0, 1) and (np.diff(index) == 1).all()
            if counts or self.usual[0] in (Kind.DATE, Kind.TEXT):
                return True
        doubt = any(
            kind is Kind.TEXT and usual is Kind.NUMBER for kind, usual in self._pairs(start)
        )
        if len(set(first)) == len(arms) > 1 and all(row.cells[j].isdecimal() for j in arms):
            known = rest[np.isfinite(rest)]
            fractions = known.size >= 4 and np.mean(known % 1 != 0) >= 0.9
            outside = known.size and (first.min() < known.min() or first.max() > known.max())
            run = (np.diff(first) == 1).all()
            if run and first[0] == 0 and len(arms) > 2 and fractions:
                return True
            alone = len(rest) >= 4 and not (np.diff(rest) == 1).all(axis=1).any()
            unlike = len(arms) > 2 or first[0] > 1000 or (fractions and len(rest) >= 10)
            doubt |= (fractions and outside) or (run and unlike and (alone or fractions))
        if doubt:
            column = next((j for j, kind in enumerate(kinds) if kind is Kind.TEXT), arms[0])
            raise ValueError(
                f"Row {row.number} could be the names of the columns or the first round: column "
                f"{column} (counting from 0) has {quoted(row.cells[column])}. Say header=True or "
                f"header=False, or leave the row out with skip=[{row.number}]."
            )
        return False


def _commonest(kinds: list[Kind]) -> Kind:
    counts = Counter(kinds)
    best = max([Kind.NUMBER, Kind.DATE, Kind.TEXT], key=counts.__getitem__)
    return best if counts[best] else Kind.NUMBER
