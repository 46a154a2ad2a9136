function print_solution(number, solver, tol)
  % Solve one of Problems 1 to 3, and print on one line the points and then each component at them.
  problems = {
    @(x, y) -1000 * y + 3000 - 2000 * exp(-x), [0, 20], 0
    @(x, y) -1000 * (y - 1), [0, 10], 2
    @(x, y) [998, 1998; -999, -1999] * y, [0, 20], [1; 0]
  };
  [f, span, y0] = problems{number, :};
  % Octave's ode15s takes the first slope as zero unless told, and then fails at tight tolerances.
  options = odeset("RelTol", tol, "AbsTol", tol, "InitialSlope", f(span(1), y0), "Refine", 1);
  [x, y] = solver(f, span, y0, options);
  printf("%.17g ", x, y);
  printf("\n");
end
