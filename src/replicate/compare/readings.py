"""How one computation (the recipe, a variant or a slip) stands against the printed cells."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from replicate.compare.cells import Computed, PrintedCell
from replicate.compare.misprints import Misprint, digits_of, find_misprint
from replicate.compare.verdicts import digits_tolerance, within

# From this many printed digits on, the last ones are the machine's rounding and not the method's.
ROUNDED_DIGITS = 12


@dataclass(frozen=True)
class Match:
    """A printed cell against one computed value, inside the band declared for the cell if there is one."""

    cell: PrintedCell
    computed: Computed | None
    band: Mapping[str, Any] | None

    @property
    def value(self) -> float:
        return self.computed.value if self.computed else math.nan

    @cached_property
    def agrees(self) -> bool:
        return self.accepts(self.value)

    def accepts(self, value: float) -> bool:
        return within(value, self.cell.number.value, self.tolerance(value))

    def tolerance(self, value: float) -> float:
        """One unit in the last printed place, or the band's width on the side where `value` lies."""
        printed = self.cell.number
        if self.band and self.band["within"] is not None:
            return float(self.band["within"])
        if self.band:
            factor = self.band["factor"]
            is_beyond = value * printed.value > 0 and abs(value) > abs(printed.value)
            return abs(printed.value) * (factor - 1 if is_beyond else 1 - 1 / factor)
        rounded = printed.unit and len(digits_of(printed)) >= ROUNDED_DIGITS
        return digits_tolerance(printed) + (self.computed.allowance if self.computed and rounded else 0.0)

    @cached_property
    def misprint(self) -> Misprint | None:
        return None if self.agrees else find_misprint(self.cell.number, self.value, self.accepts)


class Reading:
    """The matches of one computation over the cells that it speaks for, by (row index, column)."""

    def __init__(self, name: str, words: str, matches: Sequence[Match]) -> None:
        self.name, self.words = name, words
        self.matches = {(match.cell.index, match.cell.column): match for match in matches}

    def misprint(self, match: Match) -> Misprint | None:
        """The cell's misprint, where the cells above and below it agree as printed."""
        if match.misprint is None:
            return None
        column = [other for other in self.matches.values() if other.cell.column == match.cell.column]
        place = column.index(match)
        # At either end of the column, the two nearest cells stand in for one on each side.
        first = max(0, min(place - 1, len(column) - 3))
        neighbours = [other for other in column[first : first + 3] if other is not match]
        return match.misprint if neighbours and all(other.agrees for other in neighbours) else None

    @cached_property
    def accounts_for_all(self) -> bool:
        """Whether it gives every one of its cells, but for misprints and for digits that cannot be matched.

        A cell in a band counts only where all are: beside exact digits, a band says little either way.
        """
        matches = list(self.matches.values())
        deciding = [match for match in matches if not match.band] or matches
        return bool(deciding) and all(match.agrees or self.misprint(match) for match in deciding)
