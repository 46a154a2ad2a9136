"""The outcome of testing a claim, from which its verdict is derived."""

from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Variant:
    """Another reading of a claim, such as a misprint put right, and whether the claim holds when read so."""

    name: str
    holds: bool
    value: float | None = None

    def __post_init__(self) -> None:
        _check_truth("Variant(name, holds)", self.holds)


@dataclass(frozen=True)
class Claim:
    """What a check found.

    `holds` is the result of the test, and `evidence` a sentence or two with the computed numbers.
    `computed` is the one number that the regression gate watches, `tolerance` the margin that the test
    allowed it, and `noise` how far another CPU may move it (by default 1%, or a tenth of the tolerance).
    For a claim with a `published` number, leave `holds` as None: the printed digits decide.

    A claim that fails is `explained` if its `variant` holds, and else `refuted`; or `unexplained` where
    `counterexample` is false, because the failure does not disprove it.
    """

    holds: bool | None
    evidence: str
    _: KW_ONLY
    computed: float | None = None
    tolerance: float | None = None
    noise: float | None = None
    variant: Variant | None = None
    counterexample: bool = True

    def __post_init__(self) -> None:
        if self.holds is not None:
            _check_truth("Claim(holds, evidence)", self.holds)
        if not isinstance(self.evidence, str):
            raise TypeError(f"Claim(holds, evidence): evidence is text, not {type(self.evidence).__name__}")


def _check_truth(call: str, holds: object) -> None:
    """Text, a distance or a list of failed tests would all pass for true. NumPy's and SymPy's bools do."""
    if str(holds) not in ("True", "False") or isinstance(holds, str):
        raise TypeError(f"{call}: holds is True or False, not {type(holds).__name__}")
