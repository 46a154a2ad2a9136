"""Whether a printed number is a computed one with a single slip of the pen."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from replicate.compare.numbers import PrintedNumber

# A slipped exponent is off by a few powers of ten; much further, and a match is chance.
MOST_POWERS = 3


@dataclass(frozen=True)
class Misprint:
    """The slip in words, and what it makes of the computed number."""

    words: str
    value: float


def find_misprint(printed: PrintedNumber, value: float, agrees: Callable[[float], bool]) -> Misprint | None:
    """The slip that turns `value` into the printed number, if any. `agrees` is the cell's own test."""
    if not (math.isfinite(value) and value * printed.value > 0 and printed.unit > 0):
        return None
    powers = round(math.log10(printed.value / value))
    # With one printed digit, some power of ten fits almost any value.
    if 0 < abs(powers) <= MOST_POWERS and significant_digits(printed) > 1 and agrees(value * 10.0**powers):
        direction = "large" if powers > 0 else "small"
        return Misprint(
            f"the printed value is {10 ** abs(powers)} times too {direction}", value * 10.0**powers
        )
    digits = str(round(abs(printed.value) / printed.unit))
    # Any small disagreement can be read as a slip in the last two digits.
    if len(digits) < 3 or abs(value - printed.value) < 10 * printed.unit:
        return None
    longer = str(round(abs(value) / printed.unit * 10))
    if any(longer[:place] + longer[place + 1 :] == digits for place in range(len(longer) - 2)):
        return Misprint("the printed value has lost a digit", printed.value)
    right = str(round(abs(value) / printed.unit))
    for place in range(len(right) - 2):
        if right[:place] + right[place + 1] + right[place] + right[place + 2 :] == digits:
            return Misprint("two digits of the printed value have changed places", printed.value)
    return None


def significant_digits(number: PrintedNumber) -> int:
    """Zero for an exact form such as 1/320."""
    return len(str(round(abs(number.value) / number.unit))) if number.unit else 0
