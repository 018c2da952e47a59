"""The stand-in for the ECMWF archives: forecasts of one Model II atmosphere by coarser models.

Forecasts start daily, and are kept at some or all of the 30 points that every resolution shares.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from bestmember.archive.layout import make_archive
from bestmember.dynamics.model2 import COARSEST, DAY, ModelII
from bestmember.dynamics.ring import regrid
from bestmember.dynamics.system import States
from bestmember.perturbations.smooth import paired_ensemble, smooth_errors
from bestmember.seeds import stream

DAYS = 10
_CHUNK_VALUES = 2**22


@dataclass(frozen=True)
class Centre:
    """One forecast of the multi-centre ensemble. Centre 0 has the analysis of EPS and HEPS."""

    points: int
    forcing_error: float
    analysis: int


@dataclass(frozen=True)
class Weather:
    """A run of `starts` days of the truth. Runs that differ in `name` are independent."""

    name: str
    starts: int
    forcing: float
    truth_points: int
    analysis_error: float
    seed: int
    sites: tuple[int, ...] = tuple(range(COARSEST))
    leads_a_day: int = 1

    @cached_property
    def truth(self) -> States:
        model = ModelII(self.truth_points, self.forcing)
        start = model.daily_truth(0, self._stream("truth"))[0]
        return model.run(start, DAY / self.leads_a_day, (self.starts + DAYS - 1) * self.leads_a_day)

    def analyses(self, points: int, centre: int = 0, correlation: float = 1.0) -> States:
        """Each day's analysis, whose error has this `correlation` with that of centre 0."""
        shape, size = (self.starts, points), self.analysis_error
        errors = smooth_errors(shape, size, self._stream("analysis", 0))
        if centre:
            own = smooth_errors(shape, size, self._stream("analysis", centre))
            errors = correlation * errors + np.sqrt(1 - correlation**2) * own
        return regrid(self.truth[:: self.leads_a_day][: self.starts], points) + errors

    def ensemble(self, points: int, members: int) -> xr.Dataset:
        """A control, which is also the best guess, and pairs as wide as the analysis error.

        Every resolution gets the same analysis errors and perturbations.
        """
        model, rng = ModelII(points, self.forcing), self._stream("perturbations")
        analyses = self.analyses(points)
        leads = DAYS * self.leads_a_day
        forecast = np.empty((len(self.sites), self.starts, members, leads), np.float32)
        step = max(1, _CHUNK_VALUES // (members * points * leads))
        for first in range(0, self.starts, step):
            rows = slice(first, first + step)
            starts = paired_ensemble(analyses[rows], members, self.analysis_error, rng)
            forecast[:, rows] = self._forecast(model, starts)
        return self._archive(forecast)

    def multi_centre(self, centres: Sequence[Centre], correlation: float) -> xr.Dataset:
        """The MCEPS of section 4: one unperturbed forecast from each of the `centres`."""
        members = [
            self._forecast(
                ModelII(centre.points, self.forcing + centre.forcing_error),
                self.analyses(centre.points, centre.analysis, correlation),
            )
            for centre in centres
        ]
        return self._archive(np.stack(members, axis=2).astype(np.float32))

    def _archive(self, forecast: np.ndarray) -> xr.Dataset:
        start, step = np.arange(self.starts), np.arange(1, DAYS * self.leads_a_day + 1)
        observed = self._at_sites(self.truth)[:, self.leads_a_day * start[:, None] + step]
        return make_archive(
            forecast,
            observed,
            forecast[:, :, 0],
            init=start,
            lead=step / self.leads_a_day,
            lead_units="days",
            location=self.sites,
        )

    def _stream(self, *labels: object) -> np.random.Generator:
        return stream(self.seed, "weather", self.name, *labels)

    def _forecast(self, model: ModelII, starts: States) -> States:
        paths = model.run(starts, DAY / self.leads_a_day, DAYS * self.leads_a_day)
        return self._at_sites(paths[..., 1:, :])

    def _at_sites(self, states: States) -> States:
        """The values at the sites, which become the first axis."""
        return np.moveaxis(
            states[..., np.multiply(self.sites, states.shape[-1] // COARSEST)], -1, 0
        )
