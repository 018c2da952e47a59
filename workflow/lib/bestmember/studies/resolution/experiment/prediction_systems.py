"""The paper's prediction systems, each of which is one dressing method applied to one ensemble.

EPS is the 120 km ensemble, HEPS the 80 km one, and MCEPS a set of five single forecasts from three
centres. HEPS-bias is HEPS less its mean error. HCG is a normal distribution about the control of
HEPS. EPSG, HEPSG and MCEPSG are normal distributions fitted to the three ensembles.
"""

from dataclasses import dataclass
from typing import Literal, Self

import xarray as xr

from bestmember.chain.event_forecasts import forecast_probability
from bestmember.chain.fit import fit_quietly
from bestmember.verification.events import event_occurred

#: The paper's numbers of cases: in summer, in winter, and with every centre's forecast.
PAPER_CASES = {"summer": 30, "winter": 57, "centres": 39}
#: The forecast days on which the paper compares MCEPS with the other systems.
CENTRE_DAYS = slice(2, 6)

_SIGN = xr.DataArray([1, -1], {"event": ["warm", "cold"]})


@dataclass(frozen=True)
class Climate:
    """The mean and standard deviation that define the paper's two events (section 3.2).

    The event `warm` is a value more than one standard deviation above the mean, and `cold` one as
    far below it.
    """

    mean: float | xr.DataArray
    deviation: float | xr.DataArray

    @classmethod
    def from_archive(cls, archive: xr.Dataset) -> Self:
        """Measure one climate for all points of a ring, from the observations at the first lead."""
        observed = archive["observed"].isel(lead=0)
        return cls(float(observed.mean()), float(observed.std()))

    def find_events(self, observed: xr.DataArray) -> xr.DataArray:
        """Return whether each event occurred, with the dimensions of `observed` and `event`."""
        return event_occurred(observed, self._thresholds, below=_SIGN < 0)

    def predict_events(self, archive: xr.Dataset, model: xr.Dataset | None) -> xr.DataArray:
        """Return each event's probability, for each forecast of an archive and along `event`.

        The members are dressed with the fitted `model`, or counted as they are if that is None.
        """
        return forecast_probability(archive, model, self._thresholds, below=_SIGN < 0)

    @property
    def _thresholds(self) -> xr.DataArray:
        return _SIGN * self.deviation + self.mean


@dataclass(frozen=True)
class PredictionSystem:
    """A way to make probabilities: a dressing `method` applied to a `part` of an `ensemble`."""

    ensemble: str
    method: str = "raw"
    remove_bias: bool = False
    part: Literal["all", "control", "mean", "first five"] = "all"

    @property
    def needs_fit(self) -> bool:
        """Whether this prediction system learns biases or variances from past forecasts."""
        return self.method != "raw" or self.remove_bias

    def select_members(self, archive: xr.Dataset) -> xr.Dataset:
        """Return an archive of just the members that this prediction system uses, or their mean."""
        if self.part == "mean":
            mean = archive["forecast"].mean("member", skipna=False).expand_dims("member")
            return xr.Dataset({"forecast": mean, "observed": archive["observed"]})
        return archive.isel(member=slice({"all": None, "control": 1, "first five": 5}[self.part]))

    def fit(self, training: xr.Dataset) -> xr.Dataset | None:
        """Fit the biases and variances at each point and lead, or return None if none are used."""
        if not self.needs_fit:
            return None
        return fit_quietly(self.select_members(training), self.method, remove_bias=self.remove_bias)


#: The eight prediction systems of the paper's Table 2.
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

#: Those eight, the single forecasts of Fig. 4, and our controls for the paper's explanations.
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


def name_shorter(system: str) -> str:
    """Return the name of a prediction system's forecasts that start a day later.

    They verify at the same time. For "EPS" the name is "EPS(d-1)", as in the paper.
    """
    return f"{system}(d-1)"
