"""GRIB, through cfgrib."""

import logging
import warnings
from pathlib import Path

from bestmember.errors import InputError
from bestmember.readers.account import Account
from bestmember.readers.formats.contents import Format, Messages
from bestmember.readers.keywords import ReaderOptions


def _read(path: Path, options: ReaderOptions, account: Account) -> Messages:
    """One array for each kind of message, since cfgrib will not mix control and perturbed."""
    try:
        import cfgrib
        from eccodes import CodesInternalError
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"{path} is GRIB, which needs an extra: pip install 'bestmember[grib]'."
        ) from error
    logging.getLogger("cfgrib").setLevel(logging.ERROR)
    # Unless told otherwise, cfgrib leaves an index beside the file and skips damaged messages.
    settings = {"indexpath": "", "errors": "raise"}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            datasets = cfgrib.open_datasets(str(path), backend_kwargs=settings, cache=False)
    except (CodesInternalError, EOFError, KeyError, ValueError) as error:
        raise InputError(f"{path} is a damaged or unsupported GRIB file: {error}.") from error
    return Messages(str(path), [each[name] for each in datasets for name in each.data_vars])


def _recognises(start: bytes) -> bool:
    # A bulletin's heading may come before the first message, whose eighth byte is the edition.
    at = start.find(b"GRIB")
    return at >= 0 and start[at + 7 : at + 8] in (b"\x01", b"\x02")


FORMAT = Format((".grib", ".grib2", ".grb", ".grb2"), _recognises, _read)
