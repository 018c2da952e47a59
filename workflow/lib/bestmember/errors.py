"""What the library raises and warns when the input, not the program, is at fault."""

import inspect
import warnings
from pathlib import Path


class InputError(ValueError):
    """A user's mistake. The message names the cause and the way out, and needs no traceback.

    Examples
    --------
    >>> import bestmember as bm
    >>> try:
    ...     bm.load("absent.nc")
    ... except bm.InputError as error:
    ...     print(error)
    absent.nc does not exist.
    """


class InputWarning(UserWarning):
    """The input can be used, but the result deserves less trust than it seems to.

    Examples
    --------
    To stop at a doubt, make it an error:

    >>> import warnings
    >>> import bestmember as bm
    >>> archive = bm.make_archive([[[1.0], [2.0]]], [[3.0]], init=[0], lead=[1])
    >>> with warnings.catch_warnings(action="error", category=bm.InputWarning):
    ...     bm.fit(archive)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    bestmember.errors.InputWarning: The error archive is small...
    """


def warn(*messages: str) -> None:
    """Issue each message as an `InputWarning`, attributed to the code that called the library."""
    library, frame, level = Path(__file__).parent, inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).is_relative_to(library):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)
