"""The Markdown report, its templates and the plot style."""
