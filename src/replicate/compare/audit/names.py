"""What the name of a column or a row says about its content."""

import re
import unicodedata
from enum import Enum, auto

from replicate.compare.markup import plain

__all__ = ["Role", "role_of", "words"]


class Role(Enum):
    STEP = auto()
    COUNT = auto()
    TOLERANCE = auto()
    LEVEL = auto()
    ERROR = auto()
    RATE = auto()
    OTHER = auto()
    UNKNOWN = auto()


_AFTER_SYMBOL = r"(?: ?(?:[a-z0-9]|max|min))?(?: ?[=(\[].*)?"
# The first that fits decides, so "order of the error" is a rate and "error at time 1" an error.
_ROLES = tuple(
    (role, re.compile(pattern))
    for role, pattern in (
        (Role.OTHER, r"\b(?:expected|theor\w*|nominal|predicted|effectivity|efficiency|speed ?up)\b"),
        (Role.OTHER, r"^(?:cpu|time|wall|run ?time|cost|work|iter\w*)\b.*\b(?:ratio|rate|order|factor)"),
        (Role.UNKNOWN, r"(?:[0-9]|st|nd|rd|th|first|second|third|high|low)[ -]order|order[ -][0-9] \w"),
        (
            Role.RATE,
            r"\b(?:ratios?|orders?|ord|rates?|e\.?o\.?c|[rc]oc|slopes?|ordnung|ordre|orden|taux)(?![a-z])",
        ),
        (
            Role.RATE,
            r"^(?:observed |obs\.? |est\.? )?(?:p|q|r|c\.?r|c\.?o|o\.?c|conv\.?|convergence)(?: ?[0-9a-z]| obs| est|\(.*)?$",
        ),
        (
            Role.RATE,
            r"\b(?:factor|reduction|quotient)\b|^(?:log|ln).*/|^e(?:rr(?:or)?)?\b[^/]*/ ?e(?:rr(?:or)?)?\b",
        ),
        (Role.ERROR, r"err|fehler|\bmax ?[ae]e?\b|\brmse?\b|\bmae\b|\bnorm\b|\||‖|\bl ?\^?(?:[12∞]|inf)"),
        (Role.TOLERANCE, r"^[ra]?tol|tolerance"),
        (Role.COUNT, r"^1 ?/ ?(?:h|k|[dδ] ?[tx]|τ)$|^h ?\^ ?-1$"),
        (Role.STEP, rf"^(?:h|τ|tau|[dδ∆] ?[txyz]|delta ?[txyz]){_AFTER_SYMBOL}$|^1 ?/ ?[mn]$"),
        (
            Role.STEP,
            r"step[ -]?(?:size|length|width)|^(?:time[ -]?)?step\b|mesh ?(?:size|width)|spacing|schrittweite",
        ),
        (
            Role.OTHER,
            r"cpu|\btime\b(?![ -]?steps)|runtime|\bsec|\((?:m?s)\)|\[(?:m?s)\]|\biter|\bits?\b|newton|eval",
        ),
        (
            Role.OTHER,
            r"\bn?f(?:ev?|cn)s?\b|\bn(?:jev|lu|it\w*)\b|calls|cost|\bwork|memory|\bcond|flops|reject|elapsed|zeit",
        ),
        (Role.COUNT, rf"^[mn]{_AFTER_SYMBOL}$|^[mn] ?[x×] ?[mn]$"),
        (
            Role.COUNT,
            r"steps|\bn?dofs?\b|cells|elements|nodes|points|intervals|unknowns|^grid|^mesh|resolution",
        ),
        (Role.LEVEL, r"^(?:level|lev|refinements?|ref|cycle|[ijkl]|ℓ)\.?$"),
        (Role.OTHER, r"\bexact\b|solution|\bapprox|\bvalue\b|computed|\bcfl\b"),
    )
)


def words(name: str) -> str:
    """The name in lower case, without LaTeX's backslashes, braces and underscores."""
    text = unicodedata.normalize("NFKC", plain(name)).casefold()
    return " ".join(re.sub(r"[\\{}_]", " ", text).split())


def role_of(name: str) -> Role:
    text = words(name)
    role = next((role for role, pattern in _ROLES if pattern.search(text)), Role.UNKNOWN)
    # "Error, order 2" and "error (order)" hold errors; "error ratio" and "order of the error" do not.
    if role is Role.RATE and re.search(r"err\w*\W.*(?:order [0-9]|\((?:order|rate|eoc)\))", text):
        return Role.ERROR
    return role
