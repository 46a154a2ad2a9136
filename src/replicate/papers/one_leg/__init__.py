"""Huang, Li, Fu and Chen: D-convergence of one-leg methods for stiff delay differential equations."""
