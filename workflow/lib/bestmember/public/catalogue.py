"""The public data sets: where each lies, whom to credit, and on what terms it may be used."""

from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files

from bestmember.errors import InputError

BASE_URL = "https://raw.githubusercontent.com"

_GEFS = "CareyLabVT/noaa_gefs_forecasts/3fafcde6073812488514bce992ff13e44ecaba1d"
_FLARE = "rqthomas/FLARE-glm-aed-fcre/4f12f398c86433e909bd136439a15c90aaf42a17/data_processed"
_ENSAR = "JuGross/ensAR/d46aa918bc870e11da953d794db8d9466507eb9d/data"
_BMA = "cran/ensembleBMA/2bbb7ed69a64dd97b55a40d832b19fbc77e89b10/data"
_MONSOON = "cran/verification/39e90b9d92fe804e27ea78f6d46391d1b3d02348/data"
_CRCH = "cran/crch/1ba8ead68490369e6516010d6842ec464a47e6da/data"
_LASER = "reservoirpy/reservoirpy/1fc11351bfba7f4b9a35464a1b99d804a5d6ccea/reservoirpy/datasets"
_ENSAR_CREDIT = "R package ensAR (Groß and Möller); Hemri et al. 2014"
_ENSAR_TERMS = "The package is under GPL-2; it does not state the rights in the data."


@dataclass(frozen=True)
class DataSet:
    """A public data set: its title, whom to credit, its terms of use, and where its files are.

    Each of `patterns` has the form `owner/repository/commit/path`, in which a `*` in the file's
    name stands for all the matching names in `registry.txt`.
    """

    title: str
    credit: str
    terms: str
    patterns: tuple[str, ...]

    def list_files(self) -> dict[str, str]:
        """Map the path of each file, below the base address, to its SHA-256."""
        return {
            f"{folder}/{name}": checksum
            for folder, _, pattern in (path.rpartition("/") for path in self.patterns)
            for name, checksum in _read_registry().items()
            if fnmatchcase(name, pattern)
        }

    def list_addresses(self) -> dict[str, str]:
        """Map each file's permanent web address, whatever mirror is in use, to its SHA-256."""
        return {f"{BASE_URL}/{path}": checksum for path, checksum in self.list_files().items()}


CATALOGUE: Mapping[str, DataSet] = {
    "falling_creek": DataSet(
        "GEFS 2 m temperature at Falling Creek, Virginia",
        "Forecasts: NOAA's Global Ensemble Forecast System, archived by the Carey Lab, "
        "Virginia Tech. Observations: Carey, Bookout, Lofton and McClure",
        "NOAA data carry no restriction on use; their repository states no licence. "
        "The station record is under CC BY 4.0, in a repository under the MIT licence.",
        (f"{_GEFS}/fcre_*_gep_all_00z.csv", f"{_FLARE}/observed-met_fcre.nc"),
    ),
    "magdeburg": DataSet(
        "ECMWF 2 m temperature at Magdeburg",
        _ENSAR_CREDIT,
        _ENSAR_TERMS,
        (f"{_ENSAR}/Magdeburg.rda", f"{_ENSAR}/Magdeburg48.rda"),
    ),
    "sylt": DataSet(
        "ECMWF 2 m temperature at List auf Sylt",
        _ENSAR_CREDIT,
        _ENSAR_TERMS,
        (f"{_ENSAR}/ListSylt.rda",),
    ),
    "washington": DataSet(
        "University of Washington multi-model ensemble, surface temperature",
        "R package ensembleBMA (Fraley, Raftery et al.)",
        "The package is under GPL (>= 2).",
        (f"{_BMA}/srft.rda",),
    ),
    "monsoon": DataSet(
        "Ensemble forecasts of monsoon rain",
        "R package verification (Gilleland)",
        "The package is under GPL (>= 2).",
        (f"{_MONSOON}/precip.ensemble.rda",),
    ),
    "innsbruck": DataSet(
        "GEFS reforecasts of rain at Innsbruck",
        "R package crch (Messner, Zeileis et al.); Hamill et al. 2013",
        "The package is under GPL-2 or GPL-3.",
        (f"{_CRCH}/RainIbk.rda",),
    ),
    "laser": DataSet(
        "Far-infrared laser (Santa Fe data set A)",
        "Santa Fe time-series competition (Weigend and Gershenfeld), from reservoirpy",
        "The repository is under the MIT licence.",
        (f"{_LASER}/santafe_laser.npy",),
    ),
}


def get_data_set(name: str) -> DataSet:
    """Return the catalogue's data set of this name, or raise `InputError` if it has none."""
    if name not in CATALOGUE:
        raise InputError(f"No public data set is called {name!r}. Try {', '.join(CATALOGUE)}.")
    return CATALOGUE[name]


@cache
def _read_registry() -> dict[str, str]:
    lines = (files("bestmember.public") / "registry.txt").read_text().splitlines()
    return dict(line.split() for line in lines if not line.startswith("#"))
