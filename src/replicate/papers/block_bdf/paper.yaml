format: 1
topic: Variable-step block BDF
citation:
  title: Convergence Analysis of Modified Variable Step Block Backward Differentiation Formulae
  authors: [A. I. Asnor, S. A. M. Yatim, Z. B. Ibrahim]
  note: The copy used gives no venue or year.
summary: >-
  The method, MVS-BBDF, finds two new points at once from three back values. The previous step over the present one
  is 1, 2 or 5/9. The paper analyses formula (2), which is for the ratio 1, and compares total steps (TSs) and maximum
  errors (MAXE) with MATLAB's ode15s and ode23s on three linear stiff problems.
equations:
  - |-
    \begin{aligned}
    y_{n+1} &= \tfrac{1}{10} y_{n-2} - \tfrac35 y_{n-1} + \tfrac95 y_n - \tfrac{3}{10} y_{n+2} + \tfrac65 h f_{n+1} \\
    y_{n+2} &= -\tfrac{3}{25} y_{n-2} + \tfrac{16}{25} y_{n-1} - \tfrac{36}{25} y_n + \tfrac{48}{25} y_{n+1} + \tfrac{12}{25} h f_{n+2}
    \end{aligned} \qquad (2)
  - |-
    \begin{aligned}
    &\text{Problem 1:} & y' &= -1000 y + 3000 - 2000 e^{-x}, & y(0) &= 0, & x &\in [0, 20] \\
    &\text{Problem 2:} & y' &= -1000 (y - 1), & y(0) &= 2, & x &\in [0, 10] \\
    &\text{Problem 3:} & y_1' &= 998 y_1 + 1998 y_2, \quad y_2' = -999 y_1 - 1999 y_2, & y(0) &= (1, 0), & x &\in [0, 20]
    \end{aligned}
assumptions:
  - >-
    The paper gives no step control, so ours is a reconstruction. The error estimate is the order-4 value at the
    block's end less the order-3 value, over 1 + |y|. A block fails if that exceeds TOL, and the step is halved.
    The step grows by 1.8 if 0.8 (TOL / estimate)^(1/4) ≥ 1.8, and otherwise stays. The last block is cut to fit.
  - >-
    Two constants were chosen for their fit to the printed step counts, from six pairs tried: the safety factor 0.8
    and the first step 1e-4 √TOL. Agreement in TSs is therefore no independent confirmation.
  - The first block is exact. It counts as one step, and so does each accepted block of two points.
  - >-
    The paper does not define MAXE. The recipe takes the largest absolute error over all points and components,
    against the solution that the paper states.
  - >-
    The bands are as wide as a small change of the first step moves the cells (see "How much the fitted constants
    matter"). They were set with the printed values in view.
  - The formulas for the ratios 2 and 5/9 are not printed. We derive them as (2) is derived, from the nodes -2r, -r, 0, 1, 2.
  - >-
    At a ratio other than 1 the nodes of one block are not a shift of those before. The stability analysis ties the
    back values by position, as the paper's matrix form does, as if that ratio and hλ both held for ever. No run does
    that, so these verdicts are about the frozen recurrence and not about a sequence of varying steps.
  - SciPy's solvers run with rtol = atol = TOL, and no solver is given a Jacobian.
  - >-
    The tables are a model-labelled transcription of a text copy, less the column that repeats the problem's number.
    The copy has no images: the figures are drawn from their captions, and the choice of axes is ours.

items:
  table1:
    title: "Table 1: Problem 1"
    table: table1.csv
    labels: 2
    experiment: experiments.table
    arguments: {number: 1}
    variants:
      mixed_error: &mixed_error
        description: MAXE is the mixed error |e| / (1 + |y|), not the absolute error
        arguments: {mixed: true}
        rows: [MVS-BBDF]
        columns: [MAXE]
      unrounded_solution:
        description: the mixed error is taken against the solution with unrounded constants
        arguments: {mixed: true, unrounded: true}
        rows: [MVS-BBDF]
        columns: [MAXE]
      scipy_bdf: &scipy_bdf
        description: SciPy's BDF, with the absolute error. It is of the same family as ode15s, and unrelated to ode23s
        experiment: experiments.scipy_stand_in
        arguments: {number: 1}
    bands: &bands
      - reason: >-
          the step control is unpublished, and ours is a reconstruction with two fitted constants. The width is
          what changing the first step by a factor of √1.8 does to the counts
        within: 3
        rows: [MVS-BBDF]
        columns: [TSs]
      - reason: >-
          the step control is a reconstruction. The width is what changing the first step by a factor of √1.8 does
          to the errors, rounded up
        factor: 1.25
        rows: [MVS-BBDF]
        columns: [MAXE]
    not_run: &not_run
      - reason: It needs MATLAB
        stand_in: scipy_bdf
        rows: [ode15s, ode23s]

  table2:
    title: "Table 2: Problem 2"
    table: table2.csv
    labels: 2
    experiment: experiments.table
    arguments: {number: 2}
    variants:
      mixed_error: *mixed_error
      scipy_bdf: {<<: *scipy_bdf, arguments: {number: 2}}
    bands: *bands
    not_run: *not_run

  table3:
    title: "Table 3: Problem 3"
    table: table3.csv
    labels: 2
    experiment: experiments.table
    arguments: {number: 3}
    variants:
      mixed_error: *mixed_error
      scipy_bdf: {<<: *scipy_bdf, arguments: {number: 3}}
    bands: *bands
    not_run: *not_run

  sensitivity:
    title: How much the fitted constants matter
    caption: >-
      The largest change in the nine step counts and the nine mixed errors when one constant of the controller is
      changed. The step grows by 1.8 at a time, so a factor of √1.8 in the first step puts the later steps furthest
      from where they were. The first two rows set the bands of Tables 1 to 3.
    experiment: experiments.sensitivity
    show: true

  comparison:
    title: The comparison with MATLAB
    uses: [table1, table2, table3]
    claims:
      fewer_steps:
        statement: The method takes fewer steps than ode15s and ode23s on all problems (Section IV).
        check: result_claims.fewer_steps
      smaller_errors:
        statement: The method has a smaller maximum error than ode15s and ode23s (Section IV).
        check: result_claims.smaller_errors

  figure1:
    title: "Figure 1: efficiency curves for Problem 1"
    caption: Maximum error against tolerance on Problem 1. Hollow markers are the values of Table 1. The floor is the rounding in the stated solution.
    uses: [work, table1]
    plot: figures.errors

  figure2:
    title: "Figure 2: efficiency curves for Problem 2"
    caption: Maximum error against tolerance on Problem 2. Hollow markers are the values of Table 2.
    uses: [work, table2]
    plot: figures.errors

  figure3:
    title: "Figure 3: efficiency curves for Problem 3"
    caption: Maximum error against tolerance on Problem 3. Hollow markers are the values of Table 3.
    uses: [work, table3]
    plot: figures.errors

  figure4:
    title: "Figure 4: total steps for Problem 1"
    caption: Steps against tolerance on Problem 1, with a block as one step. Hollow markers are the values of Table 1.
    uses: [work, table1]
    plot: figures.steps

  figure5:
    title: "Figure 5: total steps for Problem 2"
    caption: Steps against tolerance on Problem 2, with a block as one step. Hollow markers are the values of Table 2.
    uses: [work, table2]
    plot: figures.steps

  figure6:
    title: "Figure 6: total steps for Problem 3"
    caption: Steps against tolerance on Problem 3, with a block as one step. Hollow markers are the values of Table 3.
    uses: [work, table3]
    plot: figures.steps

  work:
    title: Work against achieved error
    caption: >-
      Equal tolerances do not give equal errors, so here the solvers are compared at equal error, against the true
      solutions. MVS-BBDF has the reconstructed controller, an exact first block and tightly solved equations.
      solve_stiff is the same formula with our own controller, which takes any step ratio and starts itself.
    experiment: experiments.curves
    plot: figures.linear_work
    plot_caption: Steps and evaluations of f against the error achieved on Problems 1 to 3. Lower is better.
    remark: remarks.linear_problems

  octave:
    title: Octave's solvers as stand-ins for MATLAB's
    caption: >-
      GNU Octave's ode15s and ode23s, with RelTol = AbsTol = TOL and the absolute error. They are other programs under
      the same names (Octave's ode15s is SUNDIALS IDA, given the initial slope), so MATLAB's cells stay not run.
      The values are for TOL = 1e-2, 1e-4 and 1e-6, with MATLAB's printed ones in brackets.
    needs: octave
    uses: [table1, table2, table3]
    experiment: octave.stand_ins
    plot: figures.octave
    plot_caption: Octave's errors and steps, beside those printed for MATLAB.
    remark: remarks.octave_beside_matlab

  formula:
    title: The formula, its order and its stability polynomial
    caption: >-
      Generated in exact arithmetic by differentiating the interpolant. A row reads Σαy = hΣβf, from y(n-2) to y(n+2).
      The terms of R(t; H) run from t⁰ to t⁴.
    experiment: analysis.formula
    show: true
    claims:
      formula_2:
        statement: Formula (2) is the two-point block BDF at a constant step.
        check: formula_claims.coefficients
        arguments:
          alpha: [[-1/10, 3/5, -9/5, 1, 3/10], [3/25, -16/25, 36/25, -48/25, 1]]
          beta: [[0, 0, 0, 6/5, 0], [0, 0, 0, 0, 12/25]]
      column_a4:
        statement: Below (9), in the copy used, the column A₄ is (1/10, -48/25).
        check: formula_claims.column_a4
        arguments: {printed: [1/10, -48/25], as_in_formula: [1, -48/25]}
        minor: true
      order_four:
        statement: The method has order 4, by (10).
        check: formula_claims.order
        arguments: {stated: 4}
      first_error_constant:
        statement: The first entry of C₅ in (10) is 3/50.
        check: formula_claims.error_constant
        arguments: {row: 1, printed: 3/50}
        minor: true
      second_error_constant:
        statement: The second entry of C₅ in (10) is 12/125, in the copy used.
        check: formula_claims.error_constant
        arguments: {row: 2, printed: 12/125}
        minor: true
      consistency:
        statement: The method is consistent, with ΣA = 0 and ΣjA = ΣB = (6/5, 12/25) in (12).
        check: formula_claims.consistency
        arguments: {printed: [6/5, 12/25]}
      polynomial_13:
        statement: The stability polynomial is (13), and so (14) at H = 0.
        check: formula_claims.polynomial
        arguments:
          terms:
            - [0, 1/125, -9/25, -153/125, 197/125]
            - [0, 0, -18/125, -252/125, -42/25]
            - [0, 0, 0, 0, 72/125]
      unit_root:
        statement: Polynomial (14) has the root 1.
        check: formula_claims.unit_root

  convergence:
    title: Convergence at a constant step
    caption: Formula (2) on Problem 3 from x = 1 to 5, after the transient, with an exact first block.
    experiment: experiments.constant_steps
    uses: [formula]
    plot: convergence
    claims:
      converges:
        statement: The method converges (Theorem 2), with an order of at least 4.
        check: formula_claims.measured_order
        arguments: {stated: 4}

  stability:
    title: Stability at each step ratio
    caption: >-
      The roots are the three largest at hλ = 0, and the angle is that of the stable sector in degrees. At the ratios
      2 and 5/9 the back values are tied by position, as the assumptions explain.
    experiment: analysis.stability
    show: true
    plot: figures.regions
    plot_caption: The stable regions are shaded. A cross marks a point of the left half-plane with a growing root.
    claims:
      negative_root:
        statement: Polynomial (14) has the root -0.2441420137.
        check: formula_claims.root
        arguments: {rank: 2}
        published: "-0.2441420137"
      small_root:
        statement: Polynomial (14) has the root 0.0207917599.
        check: formula_claims.root
        arguments: {rank: 3}
        published: "0.0207917599"
      zero_stable:
        statement: The method is zero-stable at the ratios 1, 2 and 5/9 (Sections I and III).
        check: formula_claims.zero_stable
      a_stable_ratio_1:
        statement: The method is A-stable at the step ratio 1 (Section I).
        check: formula_claims.a_stable
        arguments: {ratio: "1"}
      a_stable_ratio_2:
        statement: The method is A-stable at the step ratio 2 (Section I).
        check: formula_claims.a_stable
        arguments: {ratio: "2"}
      a_stable_ratio_5_9:
        statement: The method is A-stable at the step ratio 5/9 (Section I), read with that ratio held fixed.
        check: formula_claims.a_stable
        arguments: {ratio: 5/9}

  problems:
    title: The stated eigenvalues and solutions
    experiment: analysis.problem_facts
    uses: [table1]
    claims:
      eigenvalue_1:
        statement: Problem 1 has the eigenvalue -100, in the copy used.
        check: result_claims.eigenvalues
        arguments: {number: 1, printed: [-100]}
        minor: true
      eigenvalue_2:
        statement: Problem 2 has the eigenvalue -1000.
        check: result_claims.eigenvalues
        arguments: {number: 2, printed: [-1000]}
      eigenvalues_3:
        statement: Problem 3 has the eigenvalues -1 and -1000.
        check: result_claims.eigenvalues
        arguments: {number: 3, printed: [-1, -1000]}
      solution_1:
        statement: The exact solution of Problem 1 is 3 - 0.998 exp(-1000x) - 2.002 exp(-x).
        check: result_claims.exact_solution
        arguments: {number: 1}
      solution_2:
        statement: The exact solution of Problem 2 is exp(-1000x) + 1.
        check: result_claims.exact_solution
        arguments: {number: 2}
      solution_3:
        statement: The exact solution of Problem 3 is (2 exp(-x) - exp(-1000x), -exp(-x) + exp(-1000x)).
        check: result_claims.exact_solution
        arguments: {number: 3}

  hard_problems:
    title: "Beyond the paper: HIRES, ROBER and VDPOL"
    caption: >-
      The paper's problems are linear. Here the block BDF, as solve_stiff, meets three nonlinear ones from the Bari
      test set. The error is the largest relative error of a component against the published end values.
      Evaluations are all calls of f, those for Jacobians included. Factorisations are as each solver reports them,
      and are not alike: the block BDF's are complex, Radau counts a real and a complex one at each renewal, and LSODA
      reports its Jacobians, of which it takes none while it runs as an Adams method. On systems this small
      solve_stiff factorises whenever its step changes, because that costs it little time.
    experiment: experiments.hard_problems
    plot: figures.hard_work
    plot_caption: Evaluations of f and factorisations against the error achieved. Lower is better.
    remark: remarks.hard_problems

  damped_oscillation:
    title: "Beyond the paper: a lightly damped oscillation"
    caption: >-
      The method is not A-stable, and here that shows. We solve z′ = λ(z − 1) from z = 0 on [0, 50], with |λ| = 1000 at
      the given angle from the negative real axis, in degrees, and rtol = atol = 1e-3. Outside the stable sector the
      steps stay short for a while after the oscillation has died. The error is the largest over the run.
    experiment: experiments.damped_oscillation
    show: true
    remark: remarks.damped_oscillation
