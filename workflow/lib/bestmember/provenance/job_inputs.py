"""What a rule's script is given: its job's files and settings, by the names that the rule uses.

A figure's receipt records them, so that `bestmember export` can call the script again without
Snakemake, and receive the same figure.
"""

from __future__ import annotations

import json
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bestmember.provenance.claim_sources import note_opened
from bestmember.provenance.paths import name_of
from bestmember.provenance.stamps import STAMP_KEY
from bestmember.storage.files import open_netcdf

if TYPE_CHECKING:
    import xarray as xr


class JobInputs:
    """The files and settings of one job, with the methods by which its script reads them.

    Parameters
    ----------
    source
        An object with the attributes `params`, `wildcards`, `input` and `output`, such as
        Snakemake gives to a script. They become attributes of this object.
    results
        The results folder.
    """

    def __init__(self, source: Any, results: Path) -> None:
        self.params, self.wildcards = source.params, source.wildcards
        self.input, self.output = source.input, source.output
        self.results = results

    def settings(self, *names: str) -> dict[str, Any]:
        """Return the rule's named `params`, or else all but `plugins`, to pass on as keywords."""
        names = names or tuple(name for name, _ in self.params.items() if name != "plugins")
        return {name: getattr(self.params, name) for name in names}

    def open(self, name: str) -> xr.Dataset:
        """Open the NetCDF input that the rule calls `name`. Values are read when they are used."""
        return self._open(getattr(self.input, name))

    def read(self, name: str) -> xr.Dataset:
        """Read into memory the NetCDF input that the rule calls `name`."""
        with self.open(name) as dataset:
            return dataset.load()

    def open_all(self, name: str) -> list[xr.Dataset]:
        """Open each file in the list of NetCDF inputs that the rule calls `name`."""
        return [self._open(path) for path in getattr(self.input, name)]

    def record_arguments(self) -> dict[str, Any]:
        """Return the job's files and settings as plain data, for `Receipt.arguments`.

        A stamp sorts these and drops the files' names in the rule, but a script may rely on both.
        """

        def name_files(files: Any) -> Any:
            if isinstance(files, str):
                return name_of(Path(files), self.results)
            return [name_files(file) for file in files]

        def record_files(files: Any) -> dict[str, Any]:
            named = {name: name_files(value) for name, value in files.items()}
            return {"all": name_files(files), "named": named}

        params = {name: value for name, value in self.params.items() if name != "unstamped"}
        return {
            "input": record_files(self.input),
            "output": record_files(self.output),
            "params": json.loads(json.dumps(params, default=str)),
        }

    def _open(self, path: str) -> xr.Dataset:
        dataset = open_netcdf(path)
        # These describe the input file, and would be false of anything that is made from it.
        for attribute in (STAMP_KEY, "history"):
            dataset.attrs.pop(attribute, None)
        note_opened(dataset, name_of(Path(path), self.results))
        return dataset


#: While a script is called again to redraw its figures, the job that `current_job` gives to it.
REDRAWING: ContextVar[Any] = ContextVar("redrawing", default=None)
