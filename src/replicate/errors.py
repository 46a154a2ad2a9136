"""The error that stands for a user's mistake rather than ours."""


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cause, and is shown without a traceback."""

    exit_status = 2
