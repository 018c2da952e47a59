"""The prediction systems of Table 2, each one a method of the shared chain on one ensemble."""

from dataclasses import dataclass
from typing import Literal, Self

import xarray as xr

from bestmember.chain.event_forecasts import forecast_probability
from bestmember.chain.fit import fit_quietly
from bestmember.verification.events import event_occurred

#: The paper's samples: summer, winter, and the winter days with every centre's forecast.
PAPER_CASES = {"summer": 30, "winter": 57, "centres": 39}
#: The days of the index RI for which the paper has the other centres' forecasts.
CENTRE_DAYS = slice(2, 6)

_SIGN = xr.DataArray([1, -1], {"event": ["warm", "cold"]})


@dataclass(frozen=True)
class Climate:
    """The mean and standard deviation that define the two events of section 3.2."""

    mean: float | xr.DataArray
    deviation: float | xr.DataArray

    @classmethod
    def from_archive(cls, archive: xr.Dataset) -> Self:
        """Measure one climate for all points of a ring, from the observations at the first lead."""
        observed = archive["observed"].isel(lead=0)
        return cls(float(observed.mean()), float(observed.std()))

    def occurred(self, observed: xr.DataArray) -> xr.DataArray:
        """Whether each anomaly lay beyond plus (`warm`) or minus (`cold`) one deviation."""
        return event_occurred(observed, self._thresholds, below=_SIGN < 0)

    def probabilities(self, archive: xr.Dataset, model: xr.Dataset | None) -> xr.DataArray:
        """The probability of each event in each forecast."""
        return forecast_probability(archive, model, self._thresholds, below=_SIGN < 0)

    @property
    def _thresholds(self) -> xr.DataArray:
        return _SIGN * self.deviation + self.mean


@dataclass(frozen=True)
class PredictionSystem:
    """A `method` applied to a `part` of an `ensemble`."""

    ensemble: str
    method: str = "raw"
    remove_bias: bool = False
    part: Literal["all", "control", "mean", "first five"] = "all"

    @property
    def fitted(self) -> bool:
        return self.method != "raw" or self.remove_bias

    def forecasts(self, archive: xr.Dataset) -> xr.Dataset:
        """The members that this system uses."""
        if self.part == "mean":
            mean = archive["forecast"].mean("member", skipna=False).expand_dims("member")
            return xr.Dataset({"forecast": mean, "observed": archive["observed"]})
        return archive.isel(member=slice({"all": None, "control": 1, "first five": 5}[self.part]))

    def model(self, training: xr.Dataset) -> xr.Dataset | None:
        """The biases and variances at each point and lead, if this system uses any."""
        if not self.fitted:
            return None
        return fit_quietly(self.forecasts(training), self.method, remove_bias=self.remove_bias)


TABLE_2 = {
    "EPS": PredictionSystem("EPS"),
    "HEPS": PredictionSystem("HEPS"),
    "MCEPS": PredictionSystem("MCEPS"),
    "HCG": PredictionSystem("HEPS", "gaussian-best-guess", part="control"),
    "HEPS-bias": PredictionSystem("HEPS", remove_bias=True),
    "EPSG": PredictionSystem("EPS", "gaussian"),
    "HEPSG": PredictionSystem("HEPS", "gaussian"),
    "MCEPSG": PredictionSystem("MCEPS", "gaussian"),
}

#: Beside Table 2: the single forecasts of Fig. 4, and those that test the paper's explanations.
SYSTEMS = {
    **TABLE_2,
    "EPS control": PredictionSystem("EPS", part="control"),
    "HEPS control": PredictionSystem("HEPS", part="control"),
    "EPS mean": PredictionSystem("EPS", part="mean"),
    "HEPS mean": PredictionSystem("HEPS", part="mean"),
    "HEPS five": PredictionSystem("HEPS", part="first five"),
    "EPSG fixed": PredictionSystem("EPS", "gaussian-best-guess", part="mean"),
    "HEPSG fixed": PredictionSystem("HEPS", "gaussian-best-guess", part="mean"),
}


def shorter(system: str) -> str:
    """The name of a system's forecasts of one day less, for the same valid time."""
    return f"{system}(d-1)"
