format: 1
topic: One-leg methods with delay
citation:
  title: D-convergence of one-leg methods for stiff delay differential equations
  authors: [Cheng-ming Huang, Shou-fu Li, Hong-yuan Fu, Guang-nan Chen]
  note: Received 1998. The copy used gives no venue.
summary: >-
  The paper proves that an A-stable one-leg method of order p keeps that order on a stiff delay equation, with an error
  bound that does not depend on the stiffness (D-convergence). Lagged values come from linear interpolation, (2.11), or
  from σ applied to such values, (2.10). It prints no tables or figures, so we test its theorems by experiment, mostly on
  its own example, Hutchinson's equation (1.2). Controls outside the hypotheses show that the tests can fail.
equations:
  - \rho(E) y_n = h f(\sigma(E) t_n, \sigma(E) y_n, \bar y_n) \qquad (2.9)
  - |-
    \operatorname{Re} \langle u_1 - u_2, f(t, u_1, v) - f(t, u_2, v) \rangle \le \alpha \lVert u_1 - u_2 \rVert^2, \quad
    \lVert f(t, u, v_1) - f(t, u, v_2) \rVert \le \beta \lVert v_1 - v_2 \rVert \qquad (2.2),\ (2.3)
  - \lVert y(t_n) - y_n \rVert \le C(t_n) \bigl( h^p + \max_{i \lt k} \lVert y(t_i) - y_i \rVert \bigr) \qquad (2.12)
  - y_i' = \frac{a}{\Delta x^2} (y_{i-1} - 2 y_i + y_{i+1}) + y_i \, (1 - y_i(t - \tau)), \quad \Delta x = \frac{1}{N + 1} \qquad (1.2)
assumptions:
  - >-
    The paper gives no values. We take a = 0.1 and 0 ≤ t ≤ 3, and the discrete L² norm, √(Δx Σ yᵢ²). An error is the largest
    over the run. Starting values are exact unless we say otherwise.
  - >-
    The theorems need a smooth solution. We add to (1.2) the source term that makes 1 + sin(πx) cos(2t) / 2 + x² sin(3t + 1) / 4
    the exact solution of the N equations, so all the error is from time stepping. A source changes neither α nor β.
    This solution moves at the end x = 1, which is where stiff methods can lose order.
  - >-
    Equation (1.2) meets (2.2) and (2.3) only for bounded arguments: α grows as y(t − τ) falls, and β with |y|. The paper
    does not mention this. We give both constants for the range of values that the solution takes.
  - >-
    The delay is 1 (on the grid) or 29/30 (off it). The second is a third of a step from the grid at each h of the order
    study, so that the error constant of the interpolation does not vary with h.
  - >-
    Our two-step formula of Adams type is y(n+2) − y(n+1) = h f at the point 3/4 y(n+2) + 1/4 y(n). Each formula's order,
    A-stability and matrix G are computed in exact arithmetic.
  - >-
    An observed order is a least-squares slope over four step sizes, and passes within 0.1. A quantity counts as independent
    of N if it moves by at most 10%.
  - >-
    The propositions and the inequalities along runs need constants that hold everywhere. They are tested on
    y′ = A y − y³ + β sin y(t − τ), with the diffusion matrix A of (1.2), whose greatest eigenvalue is α.
  - Proposition 2.5 (D-convergence implies B-convergence) follows from the definitions, and is not tested.

items:
  constants:
    title: The stiffness of Hutchinson's equation
    caption: L is the Lipschitz constant in y, and M₂ bounds the norm of the solution's second derivative.
    experiment: experiments.constants
    show: true
    claims:
      moderate_constants:
        statement: "Section 1: on fine grids the Lipschitz constant of (1.2) is very large, while the one-sided constant α stays moderate."
        check: claims.moderate_constants

  orders:
    title: "Theorem 3.3: the order of convergence"
    caption: >-
      Hutchinson's equation with N = 100. The paper proves the order for interpolation (2.11), and quotes it from earlier
      work for (2.10). Where σ has one term, as for implicit Euler and BDF2, the two differ only in how they read the history.
    experiment: experiments.orders
    arguments: {size: 100}
    plot: figures.orders
    plot_caption: Errors against the step. Solid lines have the delay off the grid; dashed lines with open markers have it on the grid.
    remark: claims.nearest_node
    claims:
      order_euler_linear:
        statement: "Theorem 3.3: with interpolation (2.11), implicit Euler converges with order 1."
        check: claims.order
        arguments: {method: implicit Euler, interpolation: "(2.11)"}
      order_midpoint_linear:
        statement: "Theorem 3.3: with interpolation (2.11), the implicit midpoint rule converges with order 2."
        check: claims.order
        arguments: {method: implicit midpoint, interpolation: "(2.11)"}
      order_bdf2_linear:
        statement: "Theorem 3.3: with interpolation (2.11), BDF2 converges with order 2."
        check: claims.order
        arguments: {method: BDF2, interpolation: "(2.11)"}
      order_two_step_linear:
        statement: "Theorem 3.3: with interpolation (2.11), the two-step formula of Adams type converges with order 2."
        check: claims.order
        arguments: {method: two-step Adams type, interpolation: "(2.11)"}
      order_euler_averaged:
        statement: "Section 2: with interpolation (2.10), implicit Euler converges with order 1."
        check: claims.order
        arguments: {method: implicit Euler, interpolation: "(2.10)"}
      order_midpoint_averaged:
        statement: "Section 2: with interpolation (2.10), the implicit midpoint rule converges with order 2."
        check: claims.order
        arguments: {method: implicit midpoint, interpolation: "(2.10)"}
      order_bdf2_averaged:
        statement: "Section 2: with interpolation (2.10), BDF2 converges with order 2."
        check: claims.order
        arguments: {method: BDF2, interpolation: "(2.10)"}
      order_two_step_averaged:
        statement: "Section 2: with interpolation (2.10), the two-step formula of Adams type converges with order 2."
        check: claims.order
        arguments: {method: two-step Adams type, interpolation: "(2.10)"}

  refinement:
    title: "Theorem 3.3: errors as the stiffness grows"
    caption: The step stays at h = 0.05 while the grid in space is refined. The delay is off the grid.
    experiment: experiments.refinement
    arguments: {h: 0.05}
    plot: figures.refinement
    plot_caption: Errors against N, with interpolation (2.11).
    claims:
      independent_of_stiffness_linear:
        statement: "Theorem 3.3: with interpolation (2.11), the error of an A-stable method does not grow with the stiffness."
        check: claims.independent_of_size
        arguments: {interpolation: "(2.11)"}
      independent_of_stiffness_averaged:
        statement: "Section 2: with interpolation (2.10), the error of an A-stable method does not grow with the stiffness."
        check: claims.independent_of_size
        arguments: {interpolation: "(2.10)"}
      fails_without_a_stability:
        statement: "Our control for Theorem 3.3: without A-stability, a method that works on a coarse grid can fail on a fine one."
        check: claims.controls_fail

  starting_errors:
    title: "Theorem 3.3: wrong starting values"
    caption: The starting values are moved along the smoothest or the roughest eigenvector of the diffusion matrix, at h = 0.05.
    experiment: experiments.starting_errors
    arguments: {h: 0.05, offset: 0.1}
    claims:
      starting_error_bound:
        statement: "Theorem 3.3 and (2.12): starting errors enter with a constant that does not grow with the stiffness."
        check: claims.starting_errors

  local_errors:
    title: "Theorem 3.2: the local error"
    caption: One step on Hutchinson's equation with N = 1,000, from the corrected values y + c₁h²y″ of (3.11).
    experiment: experiments.local_errors
    arguments: {size: 1000}
    claims:
      local_order:
        statement: "Theorem 3.2: with the c₁ of (3.10), a method of order s has a local error of order s + 1 on a stiff problem."
        check: claims.local_order

  unforced:
    title: Hutchinson's equation with no source term
    caption: >-
      Equation (1.2) as printed, with N = 100, the history (1 + t/2) sin(πx), the delay off the grid and interpolation (2.11).
      The solution's derivatives jump at multiples of the delay, so Theorem 3.3 does not apply and there is no verdict.
      Errors are against BDF5 with restarts at the jumps.
    experiment: experiments.unforced
    arguments: {size: 100}
    remark: claims.unforced

  contraction:
    title: "Propositions 2.2 and 2.3: the distance between solutions"
    caption: >-
      Four histories with N = 10: zero, small, oscillating and random. BDF3 at h = 0.05 stands in for the true solutions.
      No finite run shows a limit, so Proposition 2.3 is held to Halanay's bound exp(−γt), where γ = −α − β exp(γτ).
    experiment: stability.contraction
    arguments: {size: 10, ratios: [0.5, 0.75, 1, 1.25], end: 60, h: 0.05}
    plot: figures.contraction
    plot_caption: The largest relative distance over all pairs of histories. Proposition 2.2 covers ratios up to 1, and 2.3 those below 1.
    claims:
      proposition_2_2:
        statement: "Proposition 2.2: if β ≤ −α, two solutions are never further apart than their histories were."
        check: stability_claims.bounded_distance
      proposition_2_3:
        statement: "Proposition 2.3: if β < −α, the distance between two solutions tends to zero."
        check: stability_claims.vanishing_distance

  g_stability:
    title: G-stability
    caption: >-
      The inequality is a quadratic form in a₀, …, aₖ, so its least eigenvalue settles it for all vectors. We take the formulas
      above, and a lattice of two-step formulas of order 2.
    experiment: stability.g_stability
    claims:
      g_stability_inequality:
        statement: "The G-stability inequality behind (3.5): A₁ᵀGA₁ − A₀ᵀGA₀ ≤ 2 σ(E)a₀ ρ(E)a₀ for a positive definite G and all real a."
        check: stability_claims.g_inequality
      a_stable_is_g_stable:
        statement: "Proof of Theorem 3.3: an A-stable method is G-stable, and has βₖ / αₖ > 0."
        check: stability_claims.a_stable_is_g_stable

  energy:
    title: "Theorem 3.1: the G-norm along runs"
    caption: >-
      Each of the four methods runs from two histories, with N = 20, h = 0.05 and 0.5, and 2α + β of either sign.
      Both runs obey the scheme, so this tests the case eₙ = 0.
    experiment: stability.energy
    arguments: {size: 20, ratios: [0.75, 3], steps: [0.05, 0.5], count: 30}
    claims:
      g_norm_step:
        statement: "Inequality (3.6): a step adds at most (2α + β) h ‖σ(E)d‖² + β h ‖lagged d‖² to the squared G-norm of a difference d."
        check: stability_claims.along_runs
        arguments: {inequality: "(3.6)"}
      theorem_3_1:
        statement: "Theorem 3.1: the G-norm of the difference of two runs obeys the summed bound (3.2)."
        check: stability_claims.along_runs
        arguments: {inequality: "(3.2)"}
