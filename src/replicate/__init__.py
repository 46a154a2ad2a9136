"""Replication of papers on linear multistep methods, and the solvers and analysis under it."""
