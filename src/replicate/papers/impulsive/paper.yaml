format: 1
topic: Impulsive equations
citation:
  title: Linear Multistep Methods for Impulsive Differential Equations
  authors: [X. Liu, M. H. Song, M. Z. Liu]
  venue: Discrete Dynamics in Nature and Society, article 652928
  year: "2012"
  doi: 10.1155/2012/652928
summary: >-
  The solution of a linear equation jumps at every integer time, and the step is h = 1/m. The classical scheme (2.4)
  carries a multistep formula across the jumps unchanged. The scaled scheme (3.11), which is (5.1) for two steps,
  multiplies each back value by 1 + b at a jump. The transformed scheme (4.13), also written as (4.7), applies the
  formula to a variable y that does not jump. The examples are (2.7) with a = 1, b = 2, x₀ = 2; (2.8) with a = −1, b = 2,
  x₀ = 1; and (4.6) with a = 2, b = e⁻² − 1.27, x₀ = 2.
equations:
  - x' = a x, \qquad x(d^+) = (1 + b)\,x(d) \quad (d = 1, 2, \dots), \qquad x(0^+) = x_0
  - y(t) = (1 + b)^{t - d}\,x(t) \quad (d < t \le d + 1), \qquad y' = \bigl(a + \ln(1 + b)\bigr)\,y
assumptions:
  - The error at t = 5 is that of the left limit, after four impulses.
  - >-
    The paper asks only for a start of order 2 or more. We take the starting values from the exact solution, and chose
    that for its fit. Heun's start is computed too.
  - The mid-point rule is the explicit two-step formula, also called leapfrog.
  - The figures' m is not stated. We take m = 10, and show other values below them.
  - Where 1 + b is negative or complex, ln(1 + b) is the principal value and the computation is complex.
  - The coefficients (3.11) and (4.7) treat t = 0 as an impulse, so they are given x₀/(1 + b) there.
  - >-
    The tables are a model-labelled transcription of an OCR copy. We mended its minus signs and exponent marks, and read
    1.00679497379489%4 in Table 2 as 1.006794973794894. The copy has no images, so the figures follow their captions.

items:
  table1:
    title: Table 1
    caption: The classical scheme with explicit Euler. Absolute errors at t = 5, and the ratio of the last two.
    table: table1.csv
    experiment: experiments.errors_at_five
    arguments: {scheme: classical, formula: explicit Euler}
    plot: convergence
    claims:
      classical_euler_order:
        statement: The classical scheme with explicit Euler has order 1.
        check: claims.order_in_table
        arguments: {order: 1}

  table2:
    title: Table 2
    caption: The classical scheme with the mid-point rule.
    table: table2.csv
    experiment: experiments.errors_at_five
    arguments: {scheme: classical, formula: mid-point}
    plot: convergence
    claims:
      classical_midpoint_order:
        statement: The classical scheme with the mid-point rule has order 0.
        check: claims.order_in_table
        arguments: {order: 0}

  table3:
    title: Table 3
    caption: The classical scheme with BDF2.
    table: table3.csv
    experiment: experiments.errors_at_five
    arguments: {scheme: classical, formula: BDF2}
    plot: convergence
    claims:
      classical_bdf2_order:
        statement: The classical scheme with BDF2 has order 0.
        check: claims.order_in_table
        arguments: {order: 0}

  table4:
    title: Table 4
    caption: The scaled scheme with the mid-point rule.
    table: table4.csv
    experiment: experiments.errors_at_five
    arguments: {scheme: scaled, formula: mid-point}
    variants:
      heun_start:
        description: the second value comes from Heun's method
        arguments: {start: heun}
    plot: convergence
    remark: claims.heun_start
    claims:
      scaled_midpoint_order:
        statement: The scaled scheme with the mid-point rule has at least the rule's order, 2.
        check: claims.order_in_table
        arguments: {order: 2, at_least: true}

  finer_grids:
    title: Where Table 4's ratio of 7.47 goes
    caption: >-
      Table 4's column for (2.8) on finer grids. The mid-point rule has a second root, which grows where the solution
      decays, and an exact start puts a term of order h³ on it. The principal start takes x₁ = x₀·(z + √(1 + z²)), with
      z = ha, which puts nothing on it.
    experiment: experiments.finer_grids
    show: true
    claims:
      midpoint_ratio_limit:
        statement: The order in Table 4's column for (2.8) is 2, so its error ratio tends to 4.
        check: claims.ratio_tends_to_four

  table5:
    title: Table 5
    caption: The scaled scheme with BDF2.
    table: table5.csv
    experiment: experiments.errors_at_five
    arguments: {scheme: scaled, formula: BDF2}
    variants:
      heun_start:
        description: the second value comes from Heun's method
        arguments: {start: heun}
    plot: convergence
    remark: claims.heun_start
    claims:
      scaled_bdf2_order:
        statement: The scaled scheme with BDF2 has order 2.
        check: claims.order_in_table
        arguments: {order: 2}

  table6:
    title: Table 6
    caption: The transformed scheme with the mid-point rule.
    table: table6.csv
    experiment: experiments.errors_at_five
    arguments: {scheme: transformed, formula: mid-point}
    variants:
      one_step_early:
        description: the error is taken one step early, at t = 5 − h
        arguments: {shift: -1}
    plot: convergence
    claims:
      transformed_midpoint_order:
        statement: The transformed scheme with the mid-point rule has order 2.
        check: claims.order_in_table
        arguments: {order: 2}

  table7:
    title: Table 7
    caption: The transformed scheme with BDF2.
    table: table7.csv
    experiment: experiments.errors_at_five
    arguments: {scheme: transformed, formula: BDF2}
    variants:
      one_step_early:
        description: the error is taken one step early, at t = 5 − h
        arguments: {shift: -1}
    plot: convergence
    claims:
      transformed_bdf2_order:
        statement: The transformed scheme with BDF2 has order 2.
        check: claims.order_in_table
        arguments: {order: 2}

  figure1:
    title: Figure 1
    caption: The scaled scheme with BDF2 on (4.6), with m = 10.
    experiment: experiments.long_run
    arguments: {scheme: scaled, m: 10}
    plot: figures.figure1
    claims:
      remark_4_5:
        statement: "Remark 4.5: the scaled scheme with BDF2 can grow on (4.6), whose solution decays."
        check: claims.long_run_grows
        arguments: {grows: true}

  figure2:
    title: Figure 2
    caption: The transformed scheme with BDF2 on (4.6), with m = 10. Its values are complex, so their modulus is drawn.
    experiment: experiments.long_run
    arguments: {scheme: transformed, m: 10}
    plot: figures.figure2
    claims:
      transformed_decays:
        statement: "Section 5.2: the transformed scheme with BDF2 decays on (4.6)."
        check: claims.long_run_grows
        arguments: {grows: false}

  growth_by_step:
    title: Figures 1 and 2 with other steps
    caption: Growth of BDF2 on (4.6) under each scheme. A run grows where its factor is above 1.
    experiment: theorems.growth_by_step
    plot: figures.growth_by_step
    remark: claims.steps_that_grow

  orders:
    title: Orders with up to four steps
    caption: >-
      Six formulas, each named with its number of steps, on (2.7) and on a complex problem with a = −0.5 + i and
      b = −0.5 + i. The order is fitted to m = 40, 80 and 160.
    experiment: theorems.orders
    plot: figures.orders
    plot_caption: Errors on (2.7) under each scheme, with reference slopes.
    remark: claims.classical_orders
    claims:
      theorem_3_4:
        statement: "Theorem 3.4: the scaled scheme keeps the order of its formula."
        check: claims.keeps_order
        arguments: {scheme: scaled}
      theorem_4_6:
        statement: "Theorem 4.6, for a ≠ 0: the transformed scheme keeps the order of its formula."
        check: claims.keeps_order
        arguments: {scheme: transformed}

  few_steps:
    title: Orders where a formula spans several impulses
    caption: >-
      With m < k the step cannot tend to 0. So we fix m and b = 2, and shrink the rate λ that the formula sees: a in the
      scaled scheme, a + ln(1 + b) in the transformed one. For order p the error at t = 10 must then fall as (hλ)ᵖ⁺¹.
      The formulas are those above, up to order 4.
    experiment: theorems.few_steps
    claims:
      theorem_3_4_few_steps:
        statement: "Theorem 3.4 and Remark 3.6: the scaled scheme keeps its order for any m, so for m < k too."
        check: claims.keeps_order_with_few_steps
        arguments: {scheme: scaled}
      theorem_4_6_few_steps:
        statement: Theorem 4.6 holds for m < k too.
        check: claims.keeps_order_with_few_steps
        arguments: {scheme: transformed}

  equal_schemes:
    title: Schemes that should be the same
    caption: >-
      The recurrence (3.2) is run with the coefficients as printed, and held against the general solvers: six formulas,
      m = 1, 2, 3 and 10, on (2.8) and on the complex problem.
    experiment: theorems.equal_schemes
    claims:
      scaled_coefficients:
        statement: "Equation (5.1), for any k: the coefficients (3.11) multiply each back value by 1 + b at an impulse."
        check: claims.are_equal
        arguments: {pair: (3.11) and the solver}
      remark_3_5:
        statement: "Remark 3.5: with b = 0 the scaled scheme is the ordinary multistep method."
        check: claims.are_equal
        arguments: {pair: (3.11) and (2.1)}
      same_schemes:
        statement: "Section 4.2, for a ≠ 0: schemes (4.7) and (4.13) are the same."
        check: claims.are_equal
        arguments: {pair: (4.7) and (4.13)}

  no_flow:
    title: The case a = 0
    caption: >-
      The paper sets the β of (4.7) to zero where a = 0, which drops the term ln(1 + b) that (4.13) keeps. Here b = −1/2,
      x₀ = 1, and the formula is BDF2.
    experiment: theorems.no_flow
    show: true
    claims:
      same_schemes_a_zero:
        statement: Schemes (4.7) and (4.13) are the same, a = 0 included.
        check: claims.equal_without_flow
      theorem_4_6_a_zero:
        statement: "Theorem 4.6, for a = 0: scheme (4.7) keeps the order of its formula."
        check: claims.order_without_flow
        minor: true
      theorem_4_7_a_zero:
        statement: "Theorem 4.7, for a = 0: with an A-stable formula, scheme (4.7) decays if the solution does."
        check: claims.decay_without_flow
        minor: true

  decay:
    title: Stability with A-stable formulas
    caption: >-
      Implicit Euler, BDF2 and the trapezoidal rule are run to t = 60 with m = 1, 2, 4 and 10, on six real and complex
      problems whose solutions decay. Definition 4.2 asks that a scheme then decay for every m.
    experiment: theorems.decay
    claims:
      corollary_4_4:
        statement: "Corollary 4.4: with an A-stable formula and Re a < 0, the scaled scheme decays if the solution does."
        check: claims.always_decays
        arguments: {scheme: scaled}
      theorem_4_3:
        statement: >-
          Theorem 4.3: a scheme decays if its coefficients are an A-stable formula's for y′ = εy, Re ε < 0, times factors γ
          with |1/γ| bounded.
        check: claims.bounded_factors_suffice
        minor: true  # The main findings have its counter-example, under Corollary 4.4.
      theorem_4_7:
        statement: "Theorem 4.7, for a ≠ 0: with an A-stable formula, the transformed scheme decays if the solution does."
        check: claims.always_decays
        arguments: {scheme: transformed}

  stability_map:
    title: Where each scheme is stable
    caption: >-
      Real a and b. A scheme decays where the matrix that advances it by unit time has a spectral radius under
      1. For a one-step formula the classical and scaled schemes coincide.
    experiment: regions.stability_map
    plot: figures.stability_map
