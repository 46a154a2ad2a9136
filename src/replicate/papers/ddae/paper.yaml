format: 1
topic: Delay differential-algebraic equations
citation:
  title: Analysis of backward differentiation formula for nonlinear differential-algebraic equations with 2 delays
  authors: [L. Sun]
  venue: SpringerPlus 5:1013
  year: "2016"
  doi: 10.1186/s40064-016-2422-z
summary: >-
  BDF2 advances u with the step h = τ/m, and the constraint gives v at each node. Under Lipschitz conditions on f and φ,
  Theorem 1 says that the gap between two runs never exceeds the gap between their histories, and Theorem 2 that it dies
  out. The system and the method are followed here by Example 2 (τ = 1) and Example 3 (τ = 2).
equations:
  - u' = f\bigl(t, u, u(t - \tau), v, v(t - \tau)\bigr), \qquad 0 = \varphi\bigl(u, u(t - \tau), v\bigr)
  - u_{n+2} = \tfrac43 u_{n+1} - \tfrac13 u_n + \tfrac23 h f_{n+2}
  - x' = -2x + \frac{x\,y(t - 1) - x(t - 1)\,y}{e^2 (1 + e^2)}, \qquad y = \frac{x + x(t - 1)}{2}, \qquad x = e^{-2t}
  - x' = -3x + e^{-6} \bigl(x\,y(t - 2) - x(t - 2)\,y\bigr), \qquad x = 2y, \qquad x = e^{-3t}
assumptions:
  - >-
    The tables' first step is not stated. We take it from the exact solution, and chose that for its fit. The tests of the
    theorems start with implicit Euler, as the proof does.
  - The exact solutions of Examples 2 and 3 continue their histories. The recurrence is never restarted.
  - The interval of Tables 1 and 3 is not stated. We take that of Table 2, [0, 2], inside which the errors peak.
  - The copy has no images. Both figures are drawn on [0, 5], and Figure 2, whose step is not stated, with h = 0.02.
  - >-
    The copy has lost primes, fraction bars and root signs. We read Example 2's coefficient as 1/(e²(1 + e²)), which gives
    the paper's own γ, and Example 4's second equation as x₂′ = cos t + x₂(t − 1) − sin(t − 1).
  - >-
    Taken literally, Theorem 1's bound with σ₁ leaves f no dependence on lagged values or on v. We read it as the note under
    the theorem and the examples do: as a bound on ∂f/∂u alone.
  - The tables are a model-labelled transcription. We read the copy's "106" as 10⁶, and closed a gap in "0. 001".

items:
  table1:
    title: Table 1
    caption: The largest errors of BDF2 on Example 2.
    table: table1.csv
    labels: 2
    experiment: experiments.largest_errors
    arguments: {example: Example 2}
    variants:
      no_lag_in_constraint:
        description: >-
          the constraint is y = (1 + e²)·x/2, with e²x(t) in place of x(t − 1). The exact solution is the same, but the
          delay terms of f then cancel.
        arguments: {example: "Example 2, no lag in the constraint"}
    bands:
      - rows: ["1000000"]
        factor: 20
        reason: >-
          rounding dominates this row, so only its size can agree. The band was chosen to reach down to a run with no
          rounding at all, which by the h² law from the printed row above is 19 times below the printed values.
    plot: convergence
    remark: claims.rounding_share
    claims:
      example2_order:
        statement: BDF2 converges with order 2 on Example 2.
        check: claims.second_order
        arguments: {columns: [error in x, error in y], finest: 1.0e-5}

  table2:
    title: Table 2
    caption: Example 2 with h = 0.1, by implicit Euler, by BDF2 and exactly.
    table: table2.csv
    labels: 2
    experiment: experiments.table2
    arguments: {example: Example 2}
    variants:
      other_problem:
        description: the table is of another problem, x′ = −1.5x with y = x/2
        arguments: {example: rate 1.5}
        columns: [exact x, exact y]
      euler_corrected_once:
        description: the Euler columns are of a predictor corrected once. The problem is x′ = −1.5x, y = x/2.
        arguments: {example: rate 1.5, euler: corrected once}
        columns: [Euler x, Euler y]
      single_bdf_steps:
        description: each BDF value is one step from exact back values. The problem is x′ = −1.5x, y = x/2.
        arguments: {example: rate 1.5, bdf2: single steps}
        columns: [BDF x, BDF y]
    remark: claims.readings_needed

  euler_and_bdf2:
    title: The comparison that Table 2 is meant to make
    caption: The largest errors in x and y on [0, 2], for Example 2 as printed.
    experiment: experiments.euler_and_bdf2
    plot: convergence
    claims:
      bdf2_beats_euler:
        statement: On Example 2, BDF2 converges much faster than implicit Euler.
        check: claims.bdf2_is_faster

  table3:
    title: Table 3
    caption: The largest errors of BDF2 on Example 3.
    table: table3.csv
    labels: 2
    experiment: experiments.largest_errors
    arguments: {example: Example 3}
    variants:
      implicit_euler_start:
        description: the first step is by implicit Euler, as in the proof of Theorem 1
        arguments: {start: implicit_euler}
      half_of_rounded_x:
        description: the y column is half of the x column, after that is rounded to three digits
        experiment: experiments.half_of_rounded_x
        arguments: {example: Example 3}
        columns: [error in y]
    bands:
      - rows: ["1000000"]
        factor: 3
        reason: >-
          rounding over a million steps reaches the first digit of this row, so only its size can agree. The band was
          chosen to hold the h² law from the printed row m = 8000, with room for rounding of half that size either way.
    plot: convergence
    remark: claims.start_and_rounding
    claims:
      example3_order:
        statement: BDF2 converges with order 2 on Example 3.
        check: claims.second_order
        arguments: {columns: [error in x, error in y], finest: 1.0e-5}

  figure1:
    title: Figure 1
    caption: BDF2 on Example 2 with h = 0.01, and its error.
    experiment: experiments.trajectory
    arguments: {example: Example 2, h: 0.01}
    plot: figures.trajectory

  figure2:
    title: Figure 2
    caption: BDF2 on Example 3 with h = 0.02, and its error.
    experiment: experiments.trajectory
    arguments: {example: Example 3, h: 0.02}
    plot: figures.trajectory

  example1:
    title: The conditions in Example 1
    caption: >-
      The Lipschitz constants, for f₂ as in the copy used and with a root sign. The margin is the right side of inequality
      (45) less its left side.
    experiment: conditions.example1
    show: true
    claims:
      example1_constants:
        statement: In Example 1 the Lipschitz constants are L₁ = 1, L₂ = 1/2, L₃ = 1 and L = 1.
        check: claims.example1_constants
        arguments: {stated: {L₁: 1, L₂: 0.5, L₃: 1, L: 1}}
      example1_threshold:
        statement: With those constants, inequality (45) holds for t > 1/2.
        check: claims.example1_threshold
        arguments: {denominator: 2}
      example1_conditions:
        statement: Example 1 meets conditions (1) to (4), which ask for that inequality at every t > 0.
        check: claims.example1_conditions
        minor: true

  conditions:
    title: The conditions in Examples 2 and 3
    caption: >-
      σ bounds ∂f/∂u from above and σ₁ its size. γ₁, γ₂ and γ₃ bound the derivatives by u(t − τ), v and v(t − τ), and L and K
      those of v by u and u(t − τ). We take suprema over t, since the theorems ask for bounds that do not decrease. The
      margin is −σ − σ₁/2 − γ₁ − (L + K)(γ₂ + γ₃), and Theorem 2 needs q < 1. The stiff problem is ours:
      u′ = 1000·(−u + sin(u(t − 1))/5 + (v + v(t − 1))/8), with Example 2's constraint. Its bounds hold for every state.
    experiment: conditions.bounds
    show: true
    claims:
      example2_constants:
        statement: >-
          In Example 2 the bounds reach σ = −3/2, σ₁ = 2, γ₁ = 1/(2e²), γ₂ = 1/(1 + e²), γ₃ = 1/(e²(1 + e²)) and L = K = 1/2.
        check: claims.stated_constants
        arguments:
          example: Example 2
          stated: {σ: -1.5, σ₁: 2, γ₁: 0.0676676, γ₂: 0.119203, γ₃: 0.0161324, L: 0.5, K: 0.5}
      example2_conditions:
        statement: Example 2's bounds meet the inequalities of Theorems 1 and 2.
        check: claims.inequalities_hold
        arguments: {example: Example 2}
      example3_constants:
        statement: In Example 3 the bounds are σ = −5/2, σ₁ = 3, γ₁ = e⁻⁶/2, γ₂ = 1, γ₃ = e⁻⁶ and L = 1/2.
        check: claims.stated_constants
        arguments:
          example: Example 3
          stated: {σ: -2.5, σ₁: 3, γ₁: 0.00123938, γ₂: 1, γ₃: 0.00247875, L: 0.5}
      example3_conditions:
        statement: Example 3's bounds meet the inequalities of Theorems 1 and 2.
        check: claims.inequalities_hold
        arguments: {example: Example 3}
      conditions_everywhere:
        statement: Examples 2 and 3 meet the conditions as they are stated, for every state and not only near the solution.
        check: claims.conditions_hold_everywhere
        minor: true

  perturbed_histories:
    title: Theorems 1 and 2
    caption: >-
      Examples 2 and 3 and the stiff problem are each run from its own history, and from three consistent ones that differ from it by up
      to 0.1. The steps go from τ/32 to 8τ; with the last, the solver interpolates the lagged values. A run has 30 windows, each
      a delay or a step long, whichever is more.
    experiment: stability.perturbed_histories
    uses: [conditions]
    plot: figures.gaps
    plot_caption: The largest gap in each window, over the three perturbations, down to rounding level.
    claims:
      theorem_1:
        statement: "Theorem 1: for every h, the gap in u stays within that of the histories, and the gap in v within M times it."
        check: claims.gap_stays_bounded
      theorem_2:
        statement: "Theorem 2: the gaps in u and v tend to 0."
        check: claims.gap_dies_out

  example4_errors:
    title: Convergence on Example 4
    caption: >-
      The paper prints no numbers for this example. These are the largest errors on [0, 3] against its stated solution.
      The constraint (x₁ − sin t)(y − eᵗ) = 0 is singular at t = 0, and after that gives y directly.
    experiment: experiments.example4_errors
    show: true
    plot: convergence
    claims:
      example4_order:
        statement: BDF2 converges with order 2 to the stated solution of Example 4.
        check: claims.second_order
        arguments: {columns: [error in x₁, error in x₂, error in x₃]}

  example4:
    title: The solutions of Example 4
    caption: >-
      BDF2 has h = 0.02 and starts from y(0) = 1. The second solution keeps x₁ − sin t at zero, so it has index 2 and is
      checked by substitution.
    experiment: stability.example4
    plot: figures.example4
    plot_caption: The two solutions, and the growth of a change of 0.001 to the history of x₂.
    claims:
      example4_solution:
        statement: x₁ = sin t − cos t + eᵗ, x₂ = sin t and x₃ = y = eᵗ solve Example 4.
        check: claims.solves_example4
        arguments: {initial: [0, 0, 1]}
      example4_unique:
        statement: Example 4's initial data determine its stated, unbounded solution.
        check: claims.only_solution
        arguments: {initial: [0, 0, 1]}
      example4_unstable:
        statement: The stated solution of Example 4 is not stable.
        check: claims.example4_is_unstable
