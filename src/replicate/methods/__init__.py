"""What a multistep or block formula is: exact coefficients, order and stability. No time stepping."""

from replicate.methods.block import Block
from replicate.methods.families import (
    MAX_STEPS,
    adams_bashforth,
    adams_moulton,
    bdf,
    block_bdf,
    milne_simpson,
    nystrom,
    theta,
)
from replicate.methods.formula import Formula, Witness
from replicate.methods.multistep import Multistep

__all__ = [
    "MAX_STEPS",
    "Block",
    "Formula",
    "Multistep",
    "Witness",
    "adams_bashforth",
    "adams_moulton",
    "bdf",
    "block_bdf",
    "milne_simpson",
    "nystrom",
    "theta",
]
