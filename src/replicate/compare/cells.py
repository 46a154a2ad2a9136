"""The cells of a printed table, each paired with the values computed for it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from replicate.compare.columns import ALLOWANCE, VARIANT
from replicate.compare.numbers import PrintedNumber
from replicate.compare.tables import Cell, Table, label_key
from replicate.errors import InputError
from replicate.files import is_number

Record = Mapping[str, str]

BLANK = PrintedNumber("", math.nan, 0.0)


@dataclass(frozen=True)
class PrintedCell:
    """A number of the table. `labels` are the label cells of its row, by their column's heading."""

    index: int
    labels: Mapping[str, Cell]
    column: str
    number: PrintedNumber
    place: str

    def is_in(self, scope: Mapping[str, Any]) -> bool:
        """Whether the cell is in a scope's `rows` (by any label) and `columns`. An empty list means all."""
        rows, columns = ({label_key(name) for name in scope[key]} for key in ("rows", "columns"))
        labels = {label_key(label_text(cell)) for cell in self.labels.values()}
        return (not rows or bool(rows & labels)) and (not columns or label_key(self.column) in columns)


@dataclass(frozen=True)
class Computed:
    """A computed value with its rounding allowance, and its row and column as the experiment has them."""

    value: float
    allowance: float
    record: Record
    column: str


def printed_cells(table: Table, label_count: int, *, blanks: bool = False) -> list[PrintedCell]:
    """Every number outside the first `label_count` columns. A blank label repeats the one above it.

    With `blanks`, the empty cells instead: those are mistakes wherever the experiment has a value.
    """
    if label_count >= len(table.header):
        raise InputError(f"{table.path}: there is no column of values after the {label_count} of labels")
    keys = [label_key(heading) for heading in table.header]
    for heading, key in zip(table.header, keys, strict=True):
        if keys.count(key) > 1:
            raise InputError(f"{table.path}: two columns are called {heading!r}; give each its own name")
    cells: list[PrintedCell] = []
    labels: list[Cell] = []
    seen: set[tuple[str, ...]] = set()
    for index, row in enumerate(table.rows):
        repeated = next((n for n, cell in enumerate(row[:label_count]) if not cell.is_empty), None)
        if repeated is None or repeated > len(labels):
            raise InputError(f"{row[0].place}: the row has no label")
        labels = [*labels[:repeated], *row[repeated:label_count]]
        identity = tuple(label_key(label_text(cell)) for cell in labels)
        if identity in seen:
            raise InputError(
                f"{row[0].place}: an earlier row has the same label; if the next column tells them apart, "
                "raise `labels` in paper.yaml"
            )
        seen.add(identity)
        for heading, cell in zip(table.header[label_count:], row[label_count:], strict=True):
            number = cell.number()
            if cell.is_empty if blanks else number is not None:
                named = dict(zip(table.header, labels, strict=False))
                cells.append(PrintedCell(index, named, heading, number or BLANK, cell.place))
    if not cells and not blanks:
        raise InputError(f"{table.path}: the table holds no numbers")
    return cells


def label_number(cell: Cell) -> PrintedNumber | None:
    try:
        return cell.number()
    except InputError:
        if cell.decimal_mark is None:
            raise
        return None


def label_text(cell: Cell) -> str:
    number = label_number(cell)
    return cell.text if number is None else number.text


class ComputedTable:
    """An experiment's results, looked up by printed cell."""

    def __init__(self, records: Sequence[Record]) -> None:
        self.headings = {label_key(name): name for name in records[0] if name != VARIANT}
        self.by_variant: dict[str, list[Record]] = {}
        for record in records:
            self.by_variant.setdefault(record.get(VARIANT, ""), []).append(record)
        self._rows: dict[tuple[str, int], Record | None] = {}

    def find(self, cell: PrintedCell, variant: str = "") -> Computed | None:
        column = self.headings.get(label_key(cell.column))
        if (variant, cell.index) not in self._rows:
            self._rows[variant, cell.index] = self._row(cell, variant)
        record = self._rows[variant, cell.index]
        if column is None or record is None:
            return None
        if record[column] and not is_number(record[column]):
            raise InputError(
                f"{cell.place}: the experiment gives {record[column]!r} here, which is no number"
            )
        allowance = float(record.get(ALLOWANCE + column) or 0)
        return Computed(float(record[column] or "nan"), allowance, record, column)

    def _row(self, cell: PrintedCell, variant: str) -> Record | None:
        """The row whose labels are the printed ones, in the label columns that both tables have."""
        shared = {
            self.headings[label_key(heading)]: label
            for heading, label in cell.labels.items()
            if label_key(heading) in self.headings and not label.is_empty
        }
        distances = [
            (sum(_distance(label, record[name]) for name, label in shared.items()), record)
            for record in self.by_variant.get(variant, [])
        ]
        least = min((distance for distance, _ in distances), default=math.inf)
        if not shared or least == math.inf:
            return None
        nearest = [record for distance, record in distances if distance == least]
        if len(nearest) > 1:
            raise InputError(
                f"{cell.place}: the experiment returns {len(nearest)} rows with this row's labels"
            )
        return nearest[0]


def _distance(label: Cell, computed: str) -> float:
    """Zero for the same label, small for a number that the label is a rounding of, else infinite."""
    number = label_number(label)
    if number is None and not computed:
        return 0.0 if not any(character.isalnum() for character in label.text) else math.inf
    if number is None or not is_number(computed):
        return 0.0 if label_key(label.text) == label_key(computed) else math.inf
    # One printed digit, as in 0.1 or 1e-2, is a value and not a rounding.
    rounding = number.unit / 2 if abs(number.value) >= 10 * number.unit else 0.0
    gap = abs(float(computed) - number.value)
    return gap if gap <= rounding + 1e-9 * abs(number.value) else math.inf
