"""The formulas under test, and those outside the hypotheses that serve as controls."""

import numpy as np

from replicate.methods import Multistep, adams_moulton, bdf, theta

from .problems import Vector

# The one-leg form of the trapezoidal rule is the implicit midpoint rule.
TESTED = {
    "implicit Euler": theta(1),
    "implicit midpoint": theta("1/2"),
    "BDF2": bdf(2),
    "two-step Adams type": Multistep([0, -1, 1], ["1/4", 0, "3/4"]),
}
CONTROLS = {"two-step Adams-Moulton": adams_moulton(2), "θ = 2/5": theta("2/5")}
INTERPOLATIONS = {"(2.11)": "linear", "(2.10)": "averaged"}


def polynomials(method: Multistep) -> tuple[Vector, Vector]:
    """The coefficients of rho and sigma, the oldest first, with the paper's scaling sigma(1) = 1."""
    scale = sum(method.beta)
    return np.array([float(a / scale) for a in method.alpha]), np.array(
        [float(b / scale) for b in method.beta]
    )


def c1(method: Multistep) -> float:
    """Formula (3.10). Its first sum may run to k, since that term is zero."""
    rho, sigma = polynomials(method)
    j, ratio = np.arange(rho.size), sigma[-1] / rho[-1]
    return float(-(sigma - ratio * rho) @ j**2 / 2 - ratio * (sigma @ j) + (sigma @ j) ** 2 / 2)
