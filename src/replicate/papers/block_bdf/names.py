"""The solvers' names in the results, the tables and the legends."""

PAPER = "MVS-BBDF"
DEFAULT = "solve_stiff"
SCIPY = ("BDF", "Radau", "LSODA")
MATLAB = ("ode15s", "ode23s")
