"""Which of a GRIB file's messages are members, the control, the best guess or observations."""

from dataclasses import replace

import numpy as np

from bestmember.archive.wording import listed
from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.formats.contents import Arrays, Messages
from bestmember.readers.keywords import ReaderOptions
from bestmember.readers.meaning.array_variables import forecasts_in_arrays, observations_in_arrays
from bestmember.readers.meaning.labelled_piece import Piece
from bestmember.readers.meaning.subject import Subject


def forecasts_in_messages(
    messages: Messages, options: ReaderOptions, account: Account
) -> list[Piece]:
    account.note("Read GRIB.")
    return [
        _by_type(piece, account)
        for arrays in _of_variable(messages, options.variable, "--variable")
        for piece in forecasts_in_arrays(arrays, replace(options, variable=None), account)
    ]


def observations_in_messages(
    messages: Messages, subject: Subject, options: ReaderOptions, account: Account
) -> list[Piece]:
    return [
        piece
        for arrays in _of_variable(
            messages, options.obs_variable or options.variable, "--obs-variable"
        )
        for piece in observations_in_arrays(arrays, subject, options, account)
    ]


def _of_variable(messages: Messages, variable: str | None, flag: str) -> list[Arrays]:
    source, arrays = messages.source, messages.arrays
    names = list(dict.fromkeys(array.name for array in arrays))
    if variable:
        keys = ("GRIB_cfVarName", "GRIB_shortName", "standard_name")
        arrays = [a for a in arrays if variable.lower() in (a.attrs.get(key) for key in keys)]
    if len({array.name for array in arrays}) != 1:
        problem = f"no variable `{variable}`" if variable else "several variables"
        raise InputError(
            f"{source} has {problem}; it holds {listed(names, 20)}. Choose one with {flag} NAME."
        )
    return [Arrays(source, array.to_dataset()) for array in arrays]


def _by_type(piece: Piece, account: Account) -> Piece:
    """Set apart the single high-resolution run, which is no member of the ensemble."""
    attrs = piece.values.attrs
    if attrs.get("GRIB_dataType") == "cf":
        return replace(piece, labels={**piece.labels, "member": np.array(["control"], object)})
    single = attrs.get("GRIB_dataType") == "fc" and "member" not in piece.values.dims
    if (
        not single
        or attrs.get("GRIB_totalNumber")
        or any(piece.labels.get("member", np.array([])) != "0")
    ):
        return piece
    account.note("Messages of type `fc` are the best guess.")
    labels = {dim: values for dim, values in piece.labels.items() if dim != "member"}
    return replace(piece, role="best_guess", labels=labels)
