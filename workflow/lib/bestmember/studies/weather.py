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
    """The source of one forecast of the multi-centre ensemble.

    `points` is the size of its model's ring, and `forcing_error` a further error in the forcing.
    `analysis` numbers the forecasting centre. The forecasts of one centre share its analysis and
    the pattern of its model error. Centre 0 stands for ECMWF, which also runs EPS and HEPS.
    """

    points: int
    forcing_error: float
    analysis: int


@dataclass(frozen=True)
class Weather:
    """A simulated period of weather, from which a forecast starts on each of `starts` days.

    Periods that differ in `name` are independent. The truth is Lorenz's Model II on a ring of
    `truth_points` points. Analyses have smooth errors with the standard deviation `analysis_error`.
    Forecasts are kept `leads_a_day` times a day for `days` days, at the points that `sites`
    numbers.
    """

    name: str
    starts: int
    forcing: float
    truth_points: int
    analysis_error: float
    seed: int
    sites: tuple[int, ...] = tuple(range(COARSEST))
    leads_a_day: int = 1
    #: The standard deviation of the error in the forcing, for a forecast model of 180 points.
    model_error: float = 0.0
    #: The perturbations' size over the analysis error's.
    spread_fraction: float = 1.0
    #: Periods with the same `models` are forecast with the same systematic errors.
    models: int = 0
    #: The length of the forecasts, at most `DAYS`. Shorter ones are the first days of longer ones.
    days: int = DAYS

    @cached_property
    def truth(self) -> States:
        """The true states at every lead step of the period, with the shape (time, truth_points)."""
        model = ModelII(self.truth_points, self.forcing)
        start = model.daily_truth(0, self._open_stream("truth"))[0]
        return model.run(start, DAY / self.leads_a_day, (self.starts + DAYS - 1) * self.leads_a_day)

    def build_model(self, points: int, centre: int = 0, forcing_error: float = 0.0) -> ModelII:
        """Return one centre's forecast model, on a ring of this many points.

        Its forcing has a fixed, smooth error whose pattern depends on the centre alone, and whose
        size is in inverse proportion to `points`. `forcing_error` is added at every point.
        """
        pattern = smooth_errors((points,), 1, stream(self.seed, "model error", self.models, centre))
        errors = self.model_error * _POINTS_AT_80_KM / points * pattern / pattern.std()
        return ModelII(points, self.forcing + forcing_error, forcing_errors=tuple(errors))

    def draw_analyses(
        self, points: int, centre: int = 0, correlation: float = 1.0, ratio: float = 1.0
    ) -> States:
        """Return one centre's daily analyses, with the shape (starts, points).

        For a centre other than 0, `correlation` is that of its errors with those of centre 0, and
        `ratio` is their size over that of centre 0's.
        """
        shape, size = (self.starts, points), self.analysis_error
        errors = smooth_errors(shape, size, self._open_stream("analysis", 0))
        if centre:
            own = smooth_errors(shape, size, self._open_stream("analysis", centre))
            errors = ratio * (correlation * errors + np.sqrt(1 - correlation**2) * own)
        return regrid(self.truth[:: self.leads_a_day][: self.starts], points) + errors

    def forecast_ensemble(self, points: int, members: int) -> xr.Dataset:
        """Forecast every start with an ensemble, and return the archive.

        The first member is the unperturbed control, which is also the best guess. The others are
        pairs with opposite perturbations. Every resolution gets the same analysis errors and
        perturbations.

        Parameters
        ----------
        points
            The size of the forecast model's ring, a multiple of 30.
        members
            The size of the ensemble, which is odd.
        """
        model, rng = self.build_model(points), self._open_stream("perturbations")
        analyses, size = self.draw_analyses(points), self.spread_fraction * self.analysis_error
        leads = self.days * self.leads_a_day
        forecast = np.empty((len(self.sites), self.starts, members, leads), np.float32)
        step = max(1, _CHUNK_VALUES // (members * points * leads))
        for first in range(0, self.starts, step):
            rows = slice(first, first + step)
            starts = paired_ensemble(analyses[rows], members, size, rng)
            forecast[:, rows] = self._forecast(model, starts)
        return self._build_archive(forecast)

    def forecast_multi_centre(
        self, centres: Sequence[Centre], correlation: float, ratio: float = 1.0
    ) -> xr.Dataset:
        """Return an archive whose members are one unperturbed forecast from each source.

        Parameters
        ----------
        centres
            The model and the analysis behind each member.
        correlation, ratio
            The other centres' analysis errors: their correlation with those of centre 0, and their
            size over that of centre 0's.
        """
        members = []
        for centre in centres:
            forecast = self._first_centre_forecasts.get(centre)
            if forecast is None:
                forecast = self._forecast(
                    self.build_model(centre.points, centre.analysis, centre.forcing_error),
                    self.draw_analyses(centre.points, centre.analysis, correlation, ratio),
                ).astype(np.float32)
            if centre.analysis == 0:
                self._first_centre_forecasts[centre] = forecast
            members.append(forecast)
        return self._build_archive(np.stack(members, axis=2))

    @cached_property
    def _first_centre_forecasts(self) -> dict[Centre, np.ndarray]:
        """The forecasts made so far from centre 0's analyses, which no guess at others' changes."""
        return {}

    def _build_archive(self, forecast: np.ndarray) -> xr.Dataset:
        start, step = np.arange(self.starts), np.arange(1, self.days * self.leads_a_day + 1)
        observed = self._select_sites(self.truth)[:, self.leads_a_day * start[:, None] + step]
        return make_archive(
            forecast,
            observed,
            forecast[:, :, 0],
            init=start,
            lead=step / self.leads_a_day,
            lead_units="days",
            location=self.sites,
        )

    def _open_stream(self, *labels: object) -> np.random.Generator:
        return stream(self.seed, "weather", self.name, *labels)

    def _forecast(self, model: ModelII, starts: States) -> States:
        paths = model.run(starts, DAY / self.leads_a_day, self.days * self.leads_a_day)
        return self._select_sites(paths[..., 1:, :])

    def _select_sites(self, states: States) -> States:
        """Select the sites from the last axis of the states, and make them the first axis."""
        return np.moveaxis(
            states[..., np.multiply(self.sites, states.shape[-1] // COARSEST)], -1, 0
        )
