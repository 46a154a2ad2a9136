"""A block formula: several formulas solved together for several new values."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal

from replicate.methods.coefficients import Coefficient, as_source, read_list, read_numbers
from replicate.methods.formula import Formula
from replicate.methods.matrices import row_reduce
from replicate.methods.order import leading_error_term
from replicate.methods.recurrence import Recurrence

Row = tuple[Fraction, ...]
Tie = Literal["shift", "position"]

BY_POSITION = (
    "back values are tied to earlier blocks by their position, as if this one step ratio held for ever"
)
# The stability polynomial's degree is the block's size times this.
MAX_BLOCKS_BACK = 100


@dataclass(frozen=True, init=False, repr=False)
class Block(Formula):
    """Each row reads sum(alpha y) = h sum(beta f) over all the nodes; the last len(alpha) nodes are new.

    Nodes are in units of h, and may be off-step. Row i is scaled so that the i-th new value has the
    coefficient 1 (or, if that value is absent, the last new value in the row).

    From one block to the next the nodes shift by the block's length, so every old node must be a new node
    of an earlier block. Where they cannot, `tie="position"` counts back values off in order instead.

    >>> weights = [["5/24", "1/3", "-1/24"], ["1/6", "2/3", "1/6"]]
    >>> lobatto = Block([0, "1/2", 1], [[-1, 1, 0], [-1, 0, 1]], weights)
    >>> lobatto.row_orders, lobatto.is_a_stable
    ((3, 4), True)
    """

    nodes: Row
    alpha: tuple[Row, ...]
    beta: tuple[Row, ...]
    tie: Tie
    name: str = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)

    def __init__(
        self,
        nodes: Iterable[Coefficient],
        alpha: Iterable[Iterable[Coefficient]],
        beta: Iterable[Iterable[Coefficient]],
        name: str | None = None,
        *,
        tie: Tie = "shift",
    ) -> None:
        if tie not in ("shift", "position"):
            raise ValueError(f"tie must be 'shift' or 'position', not {tie!r}")
        notes: list[str] = []
        points = read_numbers(nodes, "nodes", notes)
        if any(a >= b for a, b in pairwise(points)):
            raise ValueError(f"nodes must increase strictly, not {', '.join(map(str, points))}")
        a, b = read_rows(alpha, "alpha", len(points), notes), read_rows(beta, "beta", len(points), notes)
        if len(a) != len(b):
            raise ValueError(f"alpha and beta must have the same number of rows, not {len(a)} and {len(b)}")
        if not 0 < len(a) < len(points):
            raise ValueError(
                f"alpha must have one row for each new node, and at least one node must be old: "
                f"there are {len(a)} rows and {len(points)} nodes"
            )
        new = [list(row[-len(a) :]) for row in a]
        if row_reduce(new)[1] < len(a):
            raise ValueError(
                f"alpha is singular on the {len(a)} new nodes, so the block does not determine their values"
            )
        scales = [row[i] or next(c for c in reversed(row) if c) for i, row in enumerate(new)]
        self.__dict__.update(
            nodes=points,
            alpha=tuple(tuple(c / scale for c in row) for row, scale in zip(a, scales, strict=True)),
            beta=tuple(tuple(c / scale for c in row) for row, scale in zip(b, scales, strict=True)),
            tie=tie,
            name=name or f"{len(a)}-point block",
            notes=(*notes, BY_POSITION) if tie == "position" else tuple(notes),
        )
        self._places()

    def __repr__(self) -> str:
        alpha, beta = (", ".join(map(as_source, rows)) for rows in (self.alpha, self.beta))
        tie = "" if self.tie == "shift" else f", tie={self.tie!r}"
        return f"Block({as_source(self.nodes)}, [{alpha}], [{beta}], name={self.name!r}{tie})"

    def _places(self) -> dict[int, int]:
        """For each node in use, its value's place in the sequence of all values; the first new one has 0."""
        size, old = self.size, len(self.nodes) - self.size
        used = [i for i in range(len(self.nodes)) if any(row[i] for row in (*self.alpha, *self.beta))]
        if self.tie == "position":
            return {i: i - old for i in used}
        length = self.nodes[-1] - self.nodes[old - 1]
        places = {}
        for i in used:
            back = (self.nodes[-1] - self.nodes[i]) // length
            if (twin := self.nodes[i] + back * length) not in self.nodes[old:]:
                raise ValueError(
                    f"nodes[{i}] = {self.nodes[i]} is not a node of any earlier block of length {length}; "
                    "for a formula at a fixed step ratio, set tie to 'position'"
                )
            if back > MAX_BLOCKS_BACK:
                raise ValueError(f"nodes[{i}] = {self.nodes[i]} is more than {MAX_BLOCKS_BACK} blocks back")
            places[i] = self.nodes.index(twin) - old - back * size
        return places

    @cached_property
    def _recurrence(self) -> Recurrence:
        node_at = {place: i for i, place in self._places().items()}
        first = min(min(node_at) // self.size, -1) * self.size
        columns = [node_at.get(place) for place in range(first, self.size)]
        alpha, beta = (
            [[Fraction(0) if i is None else row[i] for i in columns] for row in rows]
            for rows in (self.alpha, self.beta)
        )
        return Recurrence(alpha, beta)

    @cached_property
    def _error_terms(self) -> list[tuple[int, Fraction]]:
        return [leading_error_term(self.nodes, a, b) for a, b in zip(self.alpha, self.beta, strict=True)]

    @property
    def size(self) -> int:
        """The number of new values."""
        return len(self.alpha)

    @property
    def row_orders(self) -> tuple[int, ...]:
        return tuple(max(q - 1, 0) for q, _ in self._error_terms)

    @property
    def error_constant(self) -> Row:
        """For each row, C_{p+1} at that row's own order p."""
        return tuple(constant for _, constant in self._error_terms)


def read_rows(rows: object, name: str, length: int, notes: list[str]) -> list[Row]:
    result = [read_numbers(row, f"{name}[{i}]", notes) for i, row in enumerate(read_list(rows, name))]
    for i, row in enumerate(result):
        if len(row) != length:
            raise ValueError(f"{name}[{i}] and nodes must have the same length, not {len(row)} and {length}")
    return result
