"""A block: a few series of an archive as plain arrays, and the unit of all work on forecasts.

A *series* is one station, grid point or replicate. A *point* is one value of a series' forecast:
one lead, or, if best members are found `across` some dimensions, one lead at one *place* along
them. The axis `space` holds the points of all of a block's series side by side, with the lead
varying fastest. It is called so because Roulston and Smith find best members in the space of these
points. For one station, `space` is simply the axis of leads.

A *case* is one forecast start. In an archive that axis is `init`. A model calls the starts of its
training forecasts `case`, so that they cannot be confused with those of the forecasts to dress.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from bestmember.archive.calendars import LONGEST_MONTH
from bestmember.archive.layout import VARIABLES, further_dims
from bestmember.archive.observation_lag import ObservationLag
from bestmember.errors import InputError

#: A block's results by name. Each has the dimension `space` or `series`, or holds for all series.
Fields = Mapping[str, xr.Variable]


@dataclass(frozen=True)
class Block:
    """The forecasts and observations of some series, such as stations, as float64 arrays.

    Missing values are NaN. All arrays are read-only, since they may share memory with the caller's
    archive. `dataclasses.replace` makes a block with other values.
    """

    #: The ensembles, `(init, member, space)`.
    forecast: np.ndarray
    #: The verifying observations, `(init, space)`. They are all NaN if the archive has none.
    observed: np.ndarray
    #: The single unperturbed forecast, `(init, space)`, if the archive has one.
    best_guess: np.ndarray | None
    #: The forecast starts, as dates or as plain numbers.
    init: np.ndarray
    #: The lead of each point of `space`.
    lead: np.ndarray
    #: The unit of the forecasts and observations.
    units: str = "1"
    #: Each series' labels, such as its station's name. They key its random streams.
    labels: Sequence[tuple[str, ...]] = ((),)
    #: Whether the leads count calendar months.
    in_months: bool = False
    #: How long after its valid time an observation is complete.
    lag: ObservationLag = field(default_factory=ObservationLag)
    #: The block's share of the `extra_inputs` of `map_blocks`, each with `space` or `series` last.
    extra_inputs: Mapping[str, np.ndarray] = field(default_factory=dict)
    #: Other forecast variables by name, each `(init, member, space)`. One that has no members has
    #: length 1 along that axis.
    predictors: Mapping[str, np.ndarray] = field(default_factory=dict)
    #: The labels of the places within each series, if best members are found across several.
    places: Sequence[tuple[str, ...]] = ((),)

    def __post_init__(self) -> None:
        for name in (*VARIABLES, "init", "lead"):
            if (values := getattr(self, name)) is not None:
                object.__setattr__(self, name, read_only_view(values))
        for group in ("extra_inputs", "predictors"):
            views = {name: read_only_view(values) for name, values in getattr(self, group).items()}
            object.__setattr__(self, group, views)

    @property
    def count(self) -> int:
        """The number of series in the block."""
        return len(self.labels)

    @property
    def points(self) -> int:
        """The number of points in each series, which is usually the number of leads."""
        return len(self.lead) // self.count

    @property
    def wait(self) -> np.ndarray:
        """The time from a forecast's start until each point of `space` can be verified.

        That is the lead, and any time until the observation's day or window is over. If leads are
        months, it is the hours until the month is surely over.
        """
        valid = (self.lead + 1) * LONGEST_MONTH if self.in_months else self.lead
        return valid + self.lag.at_leads(self.init, self.lead)

    @property
    def verifying_periods(self) -> np.ndarray | None:
        """The numbers of the first and last day or month that verify each start, `(init, 2)`.

        It is None unless each observation stands for a whole day or month.
        """
        ends = np.array([self.lead.min(), self.lead.max()])
        if self.in_months:
            return self.init.astype("datetime64[M]").astype(int)[:, None] + ends.astype(int)
        if self.lag.day_ends is None or self.init.dtype.kind != "M":
            return None
        hours = self.init.astype("datetime64[s]").astype(np.int64)[:, None] / 3600
        return (np.round(hours + ends - self.lag.day_ends, 6) // 24).astype(int)

    def cases(self, rows: np.ndarray) -> "Block":
        """Return a block with only the forecast starts at the positions `rows`."""
        arrays = {name: getattr(self, name) for name in (*VARIABLES, "init")}
        chosen = {name: values[rows] for name, values in arrays.items() if values is not None}
        predictors = {name: values[rows] for name, values in self.predictors.items()}
        return replace(self, predictors=predictors, **chosen)

    def split_stations(self, values: np.ndarray) -> np.ndarray:
        """Reshape `(..., space)` to `(..., series, point)`, to work on each station's leads."""
        return values.reshape(*values.shape[:-1], self.count, self.points)

    def repeat_over_leads(self, values: np.ndarray) -> np.ndarray:
        """Repeat each series' value at all of its points: `(..., series)` to `(..., space)`."""
        return values.repeat(self.points, -1)

    def by_lead(self, values: np.ndarray) -> np.ndarray:
        """Reshape `(..., space)` to `(..., series, place, lead)`.

        There is one place, unless best members are found across dimensions such as `location`.
        """
        leads = len(np.unique(self.lead[: self.points]))
        return values.reshape(*values.shape[:-1], self.count, -1, leads)

    def repeat_over_places(self, values: np.ndarray) -> np.ndarray:
        """Repeat each lead's value at all places: `(..., series, lead)` to `(..., space)`."""
        repeated = values[..., None, :].repeat(self.points // values.shape[-1], -2)
        return repeated.reshape(*values.shape[:-2], -1)

    # The names under which methods written for earlier releases call these.
    apart = split_stations
    at_each_point = repeat_over_leads
    at_each_place = repeat_over_places


def read_only_view(values: np.ndarray) -> np.ndarray:
    """Return a view of an array that cannot be written to. The array itself stays writeable."""
    view = np.asarray(values).view()
    view.flags.writeable = False
    return view


def join_blocks(blocks: Sequence[Block]) -> Block:
    """Join blocks that have the same starts and members into one that holds all their series."""
    names = [name for name in (*VARIABLES, "lead") if getattr(blocks[0], name) is not None]
    joined = {name: np.concatenate([getattr(one, name) for one in blocks], -1) for name in names}
    labels = [own for block in blocks for own in block.labels]
    predictors = {
        name: np.concatenate([one.predictors[name] for one in blocks], -1)
        for name in blocks[0].predictors
    }
    return replace(blocks[0], labels=labels, predictors=predictors, **joined)  # type: ignore[arg-type]


def independent_dims(archive: xr.Dataset, across: Sequence[str] = ()) -> tuple[str, ...]:
    """Name the dimensions, such as `location`, along which each series is fitted on its own.

    Parameters
    ----------
    archive
        The forecasts. All their dimensions count but `init`, `member`, `lead` and `across`.
    across
        The dimensions across which one best member is found. `InputError` is raised if the
        archive lacks one.
    """
    further = further_dims(archive)
    for dim in across:
        if dim not in further:
            offered = ", ".join(further) or "none"
            raise InputError(
                f"Best members cannot be found across `{dim}`: the archive's further dimensions "
                f"are {offered}."
            )
    return tuple(dim for dim in further if dim not in across)
