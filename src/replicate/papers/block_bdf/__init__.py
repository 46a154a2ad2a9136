"""Asnor, Yatim and Ibrahim on the variable-step two-point block BDF."""
