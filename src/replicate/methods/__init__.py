"""What a multistep or block formula is: exact coefficients, order and stability. No time stepping."""

from replicate.methods.families import (
    MAX_STEPS,
    adams_bashforth,
    adams_moulton,
    bdf,
    milne_simpson,
    nystrom,
    theta,
)
from replicate.methods.multistep import Multistep

__all__ = [
    "MAX_STEPS",
    "Multistep",
    "adams_bashforth",
    "adams_moulton",
    "bdf",
    "milne_simpson",
    "nystrom",
    "theta",
]
