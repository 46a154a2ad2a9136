"""Sun (2016): BDF2 for nonlinear delay differential-algebraic equations."""
