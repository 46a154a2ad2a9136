"""Printed numbers and tables, tolerances, verdicts and the regression gate."""
