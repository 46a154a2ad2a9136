"""What a paper folder's code is written with: convergence studies, claims, and access to results."""

from replicate.study.claims import Claim, Variant
from replicate.study.convergence import Convergence, observed_order
from replicate.study.measures import Error
from replicate.study.results import Results

__all__ = ["Claim", "Convergence", "Error", "Results", "Variant", "observed_order"]
