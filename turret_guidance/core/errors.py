"""The one error that means "the input is wrong", as against "the program is"."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause; the command line exits 2."""
