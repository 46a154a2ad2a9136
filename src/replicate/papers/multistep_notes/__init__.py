"""Lecture notes on the theory of linear multistep methods."""
