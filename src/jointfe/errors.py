"""The errors that a user can act on. The command line prints them without a traceback."""


class InputError(ValueError):
    """Bad input. The message names the file, the key and the remedy."""


class SetupError(RuntimeError):
    """The machine lacks something. The message gives the line that installs it."""
