"""What the library raises and warns when the input, not the program, is at fault."""


class InputError(ValueError):
    """A user's mistake. The message names the cause and the way out, and needs no traceback."""


class InputWarning(UserWarning):
    """The input can be used, but the result deserves less trust than it seems to."""
