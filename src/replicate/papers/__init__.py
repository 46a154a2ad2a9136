"""The built-in paper folders."""
