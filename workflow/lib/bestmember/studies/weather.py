"""The stand-in for the ECMWF archives: forecasts of one Model II atmosphere by coarser models.

Forecasts start daily, and are kept at some or all of the 30 points that every resolution shares.
Model II has all but converged by 90 points, so a coarse ring alone would be a perfect model. Each
model therefore has a fixed, smooth error in its forcing, in proportion to its grid length.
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
from bestmember.util.seeds import stream

DAYS = 10
#: The ring that stands for a grid of 80 km, and has an error of size `model_error`.
_POINTS_AT_80_KM = 180
_CHUNK_VALUES = 2**22


@dataclass(frozen=True)
class Centre:
    """One forecast of the multi-centre ensemble.

    Those with one `analysis` come from one centre, and share the pattern of their model error.
    Centre 0 is that of EPS and HEPS.
    """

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
    model_error: float = 0.0
    #: The perturbations' size over the analysis error's.
    spread_fraction: float = 1.0
    #: Runs with the same `models` are forecast with the same systematic errors.
    models: int = 0

    @cached_property
    def truth(self) -> States:
        model = ModelII(self.truth_points, self.forcing)
        start = model.daily_truth(0, self._stream("truth"))[0]
        return model.run(start, DAY / self.leads_a_day, (self.starts + DAYS - 1) * self.leads_a_day)

    def model(self, points: int, centre: int = 0, forcing_error: float = 0.0) -> ModelII:
        """A centre's model. Every resolution has the same pattern of error."""
        pattern = smooth_errors((points,), 1, stream(self.seed, "model error", self.models, centre))
        errors = self.model_error * _POINTS_AT_80_KM / points * pattern / pattern.std()
        return ModelII(points, self.forcing + forcing_error, forcing_errors=tuple(errors))

    def analyses(
        self, points: int, centre: int = 0, correlation: float = 1.0, ratio: float = 1.0
    ) -> States:
        """Daily analyses, whose error has this `correlation` with, and `ratio` to, centre 0's."""
        shape, size = (self.starts, points), self.analysis_error
        errors = smooth_errors(shape, size, self._stream("analysis", 0))
        if centre:
            own = smooth_errors(shape, size, self._stream("analysis", centre))
            errors = ratio * (correlation * errors + np.sqrt(1 - correlation**2) * own)
        return regrid(self.truth[:: self.leads_a_day][: self.starts], points) + errors

    def ensemble(self, points: int, members: int) -> xr.Dataset:
        """A control, which is also the best guess, and plus and minus pairs about it.

        Every resolution gets the same analysis errors and perturbations.
        """
        model, rng = self.model(points), self._stream("perturbations")
        analyses, size = self.analyses(points), self.spread_fraction * self.analysis_error
        leads = DAYS * self.leads_a_day
        forecast = np.empty((len(self.sites), self.starts, members, leads), np.float32)
        step = max(1, _CHUNK_VALUES // (members * points * leads))
        for first in range(0, self.starts, step):
            rows = slice(first, first + step)
            starts = paired_ensemble(analyses[rows], members, size, rng)
            forecast[:, rows] = self._forecast(model, starts)
        return self._archive(forecast)

    def multi_centre(
        self, centres: Sequence[Centre], correlation: float, ratio: float = 1.0
    ) -> xr.Dataset:
        """The MCEPS of section 4: one unperturbed forecast from each of the `centres`."""
        members = [
            self._forecast(
                self.model(centre.points, centre.analysis, centre.forcing_error),
                self.analyses(centre.points, centre.analysis, correlation, ratio),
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
