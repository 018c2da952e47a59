"""What the library raises and warns when the input, not the program, is at fault."""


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
