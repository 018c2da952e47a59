"""GRIB, through cfgrib."""

import logging
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from bestmember.archive.options import Account, listed
from bestmember.archive.pieces import Piece
from bestmember.errors import InputError


def open_grib(path: Path, variable: str | None, flag: str) -> list[xr.Dataset]:
    """One dataset for each kind of message, since cfgrib will not mix control and perturbed."""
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
    arrays = [dataset[name] for dataset in datasets for name in dataset.data_vars]
    names = list(dict.fromkeys(array.name for array in arrays))
    if variable:
        keys = ("GRIB_cfVarName", "GRIB_shortName", "standard_name")
        arrays = [a for a in arrays if variable.lower() in (a.attrs.get(key) for key in keys)]
    if len({array.name for array in arrays}) != 1:
        problem = f"no variable `{variable}`" if variable else "several variables"
        raise InputError(
            f"{path} has {problem}; it holds {listed(names, 20)}. Choose one with {flag} NAME."
        )
    return [array.to_dataset() for array in arrays]


def grib_role(piece: Piece, account: Account) -> Piece:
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
