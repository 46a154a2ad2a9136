"""Finds the cells of an error column that are better read as slips than as part of its trend."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from replicate.compare.audit.series import Series
from replicate.compare.audit.slips import UNEXPLAINED_SHARE, slips_behind
from replicate.compare.audit.trend import Fit, Trend, log_sum

__all__ = ["Suspect", "find_suspects", "gain_from"]

_WRONG_CELL_CHANCE = 0.012
_FURTHER_WRONG_CELL_CHANCE = 0.03  # one slip makes another likelier
_CARRIED_EXPONENT_CHANCE = 0.002
_UNEXPLAINED_SPREAD = 1.2  # in the logarithm
_SMALLEST_SLIP = 0.02
_ALWAYS_ROUNDING = 2e-14
_LEAST_CHANCE_REPORTED = 0.3
_WINDOW, _MARGIN = 14, 3


@dataclass(frozen=True)
class Suspect:
    index: int
    chance: float
    """That the cell is wrong, under the model."""
    expected: float
    """What the other rows lead one to expect."""
    likely: float
    cause: str
    """The slip that turns `likely` into the printed value; empty where `likely` is just the expected one."""


@dataclass(frozen=True)
class _Reading:
    """One account of the column: which cells are wrong, and its log probability."""

    score: float
    suspects: tuple[Suspect, ...] = ()

    @property
    def cells(self) -> tuple[int, ...]:
        return tuple(suspect.index for suspect in self.suspects)


def find_suspects(series: Series) -> list[Suspect]:
    """A long column is judged in overlapping windows, since a trend is a local matter."""
    count = len(series.points)
    if count <= _WINDOW:
        return _suspects_in(series) if count > 2 else []
    found = []
    stride = _WINDOW - 2 * _MARGIN
    for first in range(0, count, stride):
        start = min(max(first - _MARGIN, 0), count - _WINDOW)
        for suspect in _suspects_in(series.part(start, start + _WINDOW)):
            if first <= start + suspect.index < first + stride:
                found.append(Suspect(**vars(suspect) | {"index": start + suspect.index}))
    return found


def gain_from(series: Series, index: int, value: float) -> float:
    """The log of how much likelier the column becomes with this value in that cell."""
    start = max(index - _WINDOW // 2, 0)
    series = series.part(start, start + _WINDOW)
    trend, logs = _trend(series), series.logs
    changed = logs.copy()
    changed[index - start] = np.log(value)
    return trend.fit(changed).evidence - trend.fit(logs).evidence


def _trend(series: Series) -> Trend:
    return Trend(series.x, series.variances, is_adaptive=series.is_adaptive)


def _suspects_in(series: Series) -> list[Suspect]:
    readings = _readings(series)
    total = log_sum(np.array([reading.score for reading in readings]))
    blamed = [reading for reading in readings if reading.suspects]
    if not blamed:
        return []
    best = max(blamed, key=lambda reading: reading.score)
    suspects = []
    for suspect in best.suspects:
        chance = sum(np.exp(reading.score - total) for reading in blamed if suspect.index in reading.cells)
        printed = abs(series.points[suspect.index].number.value)
        is_visible = abs(np.log(suspect.likely / printed)) > _SMALLEST_SLIP
        if chance > _LEAST_CHANCE_REPORTED and is_visible and suspect.expected > _ALWAYS_ROUNDING:
            suspects.append(Suspect(**vars(suspect) | {"chance": float(chance)}))
    return suspects


def _readings(series: Series) -> list[_Reading]:
    """No wrong cell, each single one, and larger sets grown from the best smaller ones."""
    trend, logs = _trend(series), series.logs
    count = len(logs)
    readings: dict[tuple[int, ...], _Reading] = {(): _Reading(trend.fit(logs).evidence)}
    sets: set[tuple[int, ...]] = {(index,) for index in range(count)}
    for size in range(1, max(count // 2, 1) + 1):
        best_before = max(reading.score for reading in readings.values())
        grown = {cells: _blame(series, trend.fit(logs, cells), cells) for cells in sorted(sets)}
        readings |= grown
        leaders = sorted(grown, key=lambda cells: -grown[cells].score)[:2]
        if count - size < 4 or (size > 1 and grown[leaders[0]].score < best_before):
            break
        sets = {
            tuple(sorted({*cells, index}))
            for cells in leaders
            for index in range(count)
            if index not in cells
        }
        if size == 1:  # two wrong neighbours hide each other
            sets |= {(index, index + 1) for index in range(count - 1)}
    return [*readings.values(), *_carried_exponents(series, trend)]


def _blame(series: Series, fit: Fit, cells: tuple[int, ...]) -> _Reading:
    log_weights = fit.log_weights + np.log(
        _WRONG_CELL_CHANCE * _FURTHER_WRONG_CELL_CHANCE ** (len(cells) - 1)
    )
    suspects = []
    for position, index in enumerate(cells):
        number = series.points[index].number
        slips = slips_behind(number, series.usual_digits)
        meant = np.log([slip.value for slip in slips])
        by_slip = fit.log_density(position, meant, series.variances[index]) + np.log(
            [slip.chance for slip in slips]
        )
        off = np.abs(np.log(abs(number.value)) - fit.means[:, position]) / _UNEXPLAINED_SPREAD
        unexplained = np.log(UNEXPLAINED_SHARE / (2 * _UNEXPLAINED_SPREAD)) - 2 * np.log1p(off)
        densities = np.exp(np.column_stack([by_slip, unexplained]))
        shares = np.exp(log_weights - log_weights.max()) @ densities
        log_weights = log_weights + np.log(densities.sum(axis=1))
        expected, best = float(np.exp(fit.expected(position))), int(shares.argmax())
        if best < len(slips):
            suspects.append(Suspect(index, 0.0, expected, slips[best].value, slips[best].cause))
        else:
            suspects.append(Suspect(index, 0.0, expected, expected, ""))
    return _Reading(fit.evidence + log_sum(log_weights), tuple(suspects))


def _carried_exponents(series: Series, trend: Trend) -> Iterator[_Reading]:
    """Readings in which a wrong power of ten runs on to one end of the column. The shorter side is blamed."""
    logs, steps = series.logs, np.diff(series.x)
    slopes = np.diff(logs) / steps
    powers = np.round((slopes - np.median(slopes)) * steps / np.log(10))
    for row in range(2, len(logs) - 1):
        if abs(powers[row - 1]) == 1:
            cells = range(row) if 2 * row < len(logs) else range(row, len(logs))
            mended = logs.copy()
            mended[cells] += powers[row - 1] * np.log(10) * (1 if cells[0] == 0 else -1)
            values = np.exp(mended).tolist()
            yield _Reading(
                trend.fit(mended).evidence + np.log(_CARRIED_EXPONENT_CHANCE / len(logs)),
                tuple(
                    Suspect(cell, 0.0, values[cell], values[cell], "a wrong power of ten") for cell in cells
                ),
            )
