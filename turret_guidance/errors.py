"""The one error that means "the input is wrong", as against "the program is"."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause; the command line exits 2."""


def shown(raw: object) -> str:
    """A value as an error quotes it: on one line, and short."""
    text = repr(list(raw) if isinstance(raw, tuple) else raw)
    return text if len(text) <= 60 else text[:57] + "..."
