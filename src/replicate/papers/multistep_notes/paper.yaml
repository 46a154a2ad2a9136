format: 1
topic: Linear multistep theory
citation:
  title: Linear Multistep Method
  note: Anonymous lecture notes. The copy used was transcribed from handwriting, so a slip may be the copy's.
summary: >-
  The notes derive the Adams, Nyström, Milne-Simpson and BDF families, and state the classical theory of their order,
  convergence and stability. They print formulas and theorems but no results. Formulas are held against ones generated
  in exact arithmetic, and theorems against exact analysis and experiment.
equations:
  - \sum_{r=0}^{R} \alpha_{R-r}\, y_{n-r} = h \sum_{r=0}^{R} \beta_{R-r}\, f_{n-r}, \qquad \alpha_R = 1
  - \rho(\lambda) = \sum_{r=0}^{R} \alpha_r \lambda^r, \qquad \sigma(\lambda) = \sum_{r=0}^{R} \beta_r \lambda^r
assumptions:
  - >-
    The printed formulas are a model-labelled transcription. The copy garbles letters and the limits of sums, and has
    lost the prime in (4.23); we read these in the standard way. Its images are missing.
  - >-
    The right-hand side of the two-step family is illegible in the copy. We take the only one of order 3:
    y(n) - (1 + a) y(n-1) + a y(n-2) = h/12 ((5 + a) f(n) + 8 (1 - a) f(n-1) - (1 + 5a) f(n-2)).
  - >-
    The test problems and step sizes are ours. Unless a section says otherwise, the problem is
    y' = 2 cos(2t) y + sin(u - y) / 4 on [0, 2], with the solution u = exp(sin 2t), exact starting values and the
    largest error over the grid. A measured order is a least-squares slope, and must be within 0.25 of the predicted one.
    The steps are small enough for the leading term of the error to dominate.
  - The predictor-corrector example has errors in h⁵, so we take the Adams pair of order 4.

items:
  formulas:
    title: The printed formulas
    caption: Each against the one generated from its interpolant. Coefficients are listed from the newest value back.
    experiment: analysis.formulas
    claims:
      formula_4_8:
        statement: Formula (4.8) is the one-step Adams-Bashforth formula, explicit Euler.
        check: exact_claims.printed_formula
        arguments: {family: Adams-Bashforth, steps: 1, y: [1, -1], f: [0, 1]}
      formula_4_9:
        statement: Formula (4.9) is the two-step Adams-Bashforth formula.
        check: exact_claims.printed_formula
        arguments: {family: Adams-Bashforth, steps: 2, y: [1, -1, 0], f: [0, 3, -1], over: 2}
      formula_4_10:
        statement: Formula (4.10) is the three-step Adams-Bashforth formula.
        check: exact_claims.printed_formula
        arguments: {family: Adams-Bashforth, steps: 3, y: [1, -1, 0, 0], f: [0, 23, -16, 5], over: 12}
      formula_4_11:
        statement: Formula (4.11) is the four-step Adams-Bashforth formula.
        check: exact_claims.printed_formula
        arguments: {family: Adams-Bashforth, steps: 4, y: [1, -1, 0, 0, 0], f: [0, 55, -59, 37, -9], over: 24}
      formula_4_13:
        statement: Formula (4.13) is implicit Euler.
        check: exact_claims.printed_formula
        arguments: {family: BDF, steps: 1, y: [1, -1], f: [1, 0]}
      formula_4_14:
        statement: Formula (4.14) is the one-step Adams-Moulton formula, the trapezoidal rule.
        check: exact_claims.printed_formula
        arguments: {family: Adams-Moulton, steps: 1, y: [1, -1], f: [1, 1], over: 2}
      formula_4_15:
        statement: Formula (4.15) is the two-step Adams-Moulton formula.
        check: exact_claims.printed_formula
        arguments: {family: Adams-Moulton, steps: 2, y: [1, -1, 0], f: [5, 8, -1], over: 12}
      formula_4_16:
        statement: Formula (4.16) is the three-step Adams-Moulton formula.
        check: exact_claims.printed_formula
        arguments: {family: Adams-Moulton, steps: 3, y: [1, -1, 0, 0], f: [9, 19, -5, 1], over: 24}
      formula_4_18:
        statement: Formula (4.18) is the first Nyström formula, the leapfrog rule.
        check: exact_claims.printed_formula
        arguments: {family: Nyström, steps: 2, y: [1, 0, -1], f: [0, 2, 0]}
      formula_4_19:
        statement: The general Milne-Simpson formula (4.19), as the copy used has it, gives (4.20) at m = 2.
        check: exact_claims.milne_simpson_index
        arguments: {y: [1, 0, -1], f: [1, 4, 1], over: 3}
        minor: true
      formula_4_20:
        statement: Formula (4.20) is the two-step Milne-Simpson formula.
        check: exact_claims.printed_formula
        arguments: {family: Milne-Simpson, steps: 2, y: [1, 0, -1], f: [1, 4, 1], over: 3}
      formula_4_24:
        statement: Formula (4.24) is BDF1.
        check: exact_claims.printed_formula
        arguments: {family: BDF, steps: 1, y: [1, -1], f: [1, 0]}
      formula_4_25:
        statement: Formula (4.25) is BDF2.
        check: exact_claims.printed_formula
        arguments: {family: BDF, steps: 2, y: [1, -4/3, 1/3], f: [2/3, 0, 0]}
      formula_4_26:
        statement: Formula (4.26), with -16/11 on y(n-1) in the copy used, is BDF3.
        check: exact_claims.printed_formula
        arguments:
          family: BDF
          steps: 3
          y: [1, -16/11, 9/11, -2/11]
          f: [6/11, 0, 0, 0]
          amended_y: [1, -18/11, 9/11, -2/11]
        minor: true
      truncation_error:
        statement: The lemma on the truncation error gives its Taylor coefficients cᵢ, and so the order.
        check: exact_claims.taylor_coefficients
      consistency_condition:
        statement: Consistency is equivalent to ρ(1) = 0 and ρ'(1) = -σ(1), in the copy used.
        check: exact_claims.consistency_condition
        minor: true
      families_converge:
        statement: >-
          The Adams-Bashforth, Adams-Moulton, Nyström and Milne-Simpson formulas are zero-stable and of order
          at least m + 1, where m is the degree of the interpolant.
        check: exact_claims.families_converge

  orders:
    title: Measured against predicted orders
    caption: >-
      Markers are the measured errors of the formula with that many steps. Each line has the predicted order as its
      slope, and passes through the error at the smallest step.
    experiment: experiments.orders
    plot: figures.orders
    claims:
      order_adams_bashforth:
        statement: Adams-Bashforth formulas converge with their order of consistency.
        check: measured_claims.orders
        arguments: {family: Adams-Bashforth}
      order_adams_moulton:
        statement: Adams-Moulton formulas converge with their order of consistency.
        check: measured_claims.orders
        arguments: {family: Adams-Moulton}
      order_nystrom:
        statement: Nyström formulas converge with their order of consistency.
        check: measured_claims.orders
        arguments: {family: Nyström}
      order_milne_simpson:
        statement: Milne-Simpson formulas converge with their order of consistency.
        check: measured_claims.orders
        arguments: {family: Milne-Simpson}
      order_bdf:
        statement: BDF formulas converge with their order of consistency up to six steps.
        check: measured_claims.orders
        arguments: {family: BDF}

  two_step:
    title: The two-step family and its divergent member
    caption: The family on y' = -y from t = 0 to 1, with exact starting values. At a = -5 a smaller step is worse.
    experiment: experiments.two_step_family
    uses: [formulas]
    plot: figures.two_step
    claims:
      two_step_order:
        statement: Unless a = -1, the family has order 3 and the error constant -(1 + a)/24.
        check: exact_claims.two_step_order
      two_step_simpson:
        statement: At a = -1 it is Simpson's rule, of order 4.
        check: exact_claims.two_step_member
        arguments: {a: -1, family: Milne-Simpson, order: 4}
      two_step_adams:
        statement: At a = 0 it is the two-step Adams-Moulton formula.
        check: exact_claims.two_step_member
        arguments: {a: 0, family: Adams-Moulton, order: 3}
      two_step_explicit:
        statement: At a = -5 it is explicit and consistent, but not zero-stable.
        check: exact_claims.two_step_explicit
        arguments: {a: -5}
      two_step_diverges:
        statement: At a = -5 it does not converge, so consistency does not imply convergence.
        check: measured_claims.divergence
        arguments: {a: "-5"}

  bdf:
    title: Stability of the BDF
    caption: The roots are those of ρ beside 1. The angle is that of the stable sector, in degrees.
    experiment: analysis.bdf_stability
    show: true
    plot: figures.bdf_regions
    plot_caption: Each of BDF1 to BDF6 is stable outside its curve. The regions of BDF3 and BDF6 are shaded.
    claims:
      bdf_zero_stable:
        statement: The BDF is zero-stable with up to six steps.
        check: exact_claims.bdf_zero_stability
        arguments: {first: 1, last: 6, stable: true}
      bdf_not_zero_stable:
        statement: The BDF is not zero-stable with seven steps or more.
        check: exact_claims.bdf_zero_stability
        arguments: {first: 7, last: 12, stable: false}
      bdf_angles:
        statement: BDF1 to BDF6 are A(α)-stable, and the angle falls once the order exceeds 2.
        check: exact_claims.bdf_angles

  barriers:
    title: The Dahlquist barriers
    caption: |
      These are checks over stated families, not proofs. Each formula's order, zero-stability and A-stability are decided exactly.
      With 1 to 6 steps, explicit and implicit, we take the classical families; the formulas of the highest order possible, 2R - 1 and 2R; and the formula of highest order for each ρ whose roots beside 1 are drawn from -1, -1/2, 0, 1/2 and the pairs on the unit circle at 60°, 90° and 120°.
      To these we add the θ methods, with θ from 0 to 1 in eighths, and the two-step formulas of order at least 2, with the second root of ρ from -1 to 3/4 in quarters and β₂ from 0 to 1 in steps of 1/24 (but for 1/2, which reduces to the trapezoidal rule).
    experiment: analysis.barriers
    uses: [formulas]
    claims:
      first_barrier:
        statement: A zero-stable R-step formula has order at most R + 2 for even R, and R + 1 for odd R (first barrier).
        check: exact_claims.first_barrier
        arguments: {explicit: false}
      first_barrier_explicit:
        statement: An explicit zero-stable R-step formula has order at most R.
        check: exact_claims.first_barrier
        arguments: {explicit: true}
      explicit_not_a_stable:
        statement: No explicit formula is A-stable.
        check: exact_claims.explicit_not_a_stable
      second_barrier:
        statement: An A-stable formula has order at most 2 (second barrier).
        check: exact_claims.second_barrier
      trapezoidal_least_constant:
        statement: >-
          Of the A-stable formulas of order 2, the trapezoidal rule has the least error constant,
          taken in the usual way as c₃ / σ(1).
        check: exact_claims.least_scaled_constant
      trapezoidal_least_plain_constant:
        statement: The same holds for the error constant as the notes define it, c₃ with the newest α equal to 1.
        check: exact_claims.least_plain_constant
        minor: true

  starters:
    title: What the starter's order does
    caption: BDF2, BDF3 and BDF4 with five ways to get the starting values, and the order measured with each.
    experiment: experiments.starters
    plot: figures.starters
    claims:
      bdf2_started_by_bdf1:
        statement: BDF2 keeps order 2 when one step of BDF1 starts it.
        check: measured_claims.started_order
        arguments: {steps: 2, starter: ladder, order: 2}
      starter_order:
        statement: To keep order p, the starter needs order p - 1 or more.
        check: measured_claims.starter_rule
      self_starting_loses_order:
        statement: Started by BDF1 and BDF2, BDF3 is held to order 2 by its first step.
        check: measured_claims.started_order
        arguments: {steps: 3, starter: ladder, order: 2}
      small_first_steps:
        statement: Very small first steps, here of size h², give BDF3 its order back.
        check: measured_claims.started_order
        arguments: {steps: 3, starter: small_ladder, order: 3}

  iteration:
    title: Fixed-point against Newton iteration
    caption: >-
      BDF2 with h = 0.01 on y' = -L (y - cos t) - sin t, from t = 0 to 1. The solution is cos t for every L.
      Each step is solved to rounding level.
    experiment: experiments.iteration
    show: true
    claims:
      fixed_point_contraction:
        statement: Each fixed-point pass multiplies the iteration's error by at most q = hL|β|.
        check: measured_claims.contraction
      newton_when_stiff:
        statement: On a stiff problem Newton's iteration serves where fixed-point iteration does not.
        check: measured_claims.newton_when_stiff

  milne:
    title: Milne's estimate
    caption: >-
      Single steps from exact back values to t = 0.2, 0.4, ..., 2, with the four-step Adams-Bashforth predictor and two
      passes of the three-step Adams-Moulton corrector. The table has the largest of the ten values. The factor is the
      least-squares fit of the error, exact less computed, to the corrected less the predicted value.
    experiment: experiments.milne
    uses: [formulas]
    show: true
    plot: figures.milne
    plot_caption: The estimate follows the true local error, and their difference is one order smaller.
    claims:
      milne_factor:
        statement: The local error is C(corrector) / (C(predictor) - C(corrector)) times the corrected less the predicted value.
        check: exact_claims.milne_factor
      milne_estimate:
        statement: Milne's device gives the local error per unit step to within O(h⁵).
        check: measured_claims.milne_estimate
