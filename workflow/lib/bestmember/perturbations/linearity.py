"""The test of linear growth for an archive of forecasts whose members come in opposite pairs."""

import warnings
from typing import Literal, get_args

import numpy as np
import xarray as xr

from bestmember.archive.areas import cell_areas, place_dims
from bestmember.archive.layout import check_archive, further_dims, variable
from bestmember.errors import InputError, InputWarning
from bestmember.perturbations.twins import DESCRIPTIONS, LINEAR_THETA, twin_statistics

Pairing = Literal["adjacent", "halves"]
BEST_GUESS = "best_guess"


def linearity(
    archive: xr.Dataset,
    *,
    control: str | int | None = None,
    pairing: Pairing = "adjacent",
    latitudes: tuple[float, float] | None = None,
    pool_starts: bool = False,
) -> xr.Dataset:
    """Measure how far an archive's twin members are from growing linearly.

    Twins start from the control plus and minus one perturbation. While growth is linear their
    departures from the control, δ⁺ and δ⁻, stay opposite, and Smith and Gilmour's eq. 1,

        Θ = ‖δ⁺ + δ⁻‖ / ((‖δ⁺‖ + ‖δ⁻‖) / 2),

    stays near 0. The norm runs over stations, or over a grid weighted by area.

    Parameters
    ----------
    archive
        The forecasts. Observations are not needed.
    control
        The unperturbed forecast: a member's label, or `"best_guess"`. By default it is the first
        of an odd number of members, or else the best guess.
    pairing
        How the other members pair off: `adjacent` for 1 and 2, 3 and 4, and so on, or `halves`
        for 1 and n + 1, 2 and n + 2, and so on.
    latitudes
        Two latitudes, between which the norm is taken. By default it covers every point.
    pool_starts
        Take the norm over the start times too. This is always done for a single point.

    Returns
    -------
    xarray.Dataset
        `theta`, Buizza's `correlation` (eq. 2) and `magnitude_difference`, each
        `(..., init, twin, lead)`, without `init` if starts are pooled. The attributes `control`
        and `norm` say what was used.

    Raises
    ------
    InputError
        If the members do not make a control and pairs, or no pair departs from the control.

    Warns
    -----
    InputWarning
        If the pairs are not opposite at lead 0, which suggests the wrong control or pairing.
    """
    check_archive(archive)
    archive = _select_latitudes(archive, latitudes) if latitudes else archive
    reference, others, control_name = _split_control(archive, control)
    plus, minus = _pair(others, pairing)
    weights, norm = _weigh_points(archive)
    over = list(weights.dims)
    if pool_starts or weights.size == 1:
        over.append("init")
        norm += f", pooled over {archive.sizes['init']} starts"
        if weights.size * archive.sizes["init"] == 1:
            raise InputError(
                "One point and one start give no norm. Give a field, more stations or more starts."
            )

    def measure_pair(a: int, b: int) -> xr.Dataset:
        departures = [others.isel(member=m, drop=True).astype(float) - reference for m in (a, b)]
        return _compute_statistics(departures, weights, over)

    labels = others["member"].to_numpy()
    names = [f"{labels[a]} & {labels[b]}" for a, b in zip(plus, minus, strict=True)]
    # Pairs are taken one at a time, so that a large archive is never copied whole.
    result = xr.concat(map(measure_pair, plus, minus), "twin").transpose(..., "twin", "lead")
    _check_result(result["theta"])
    result = result.assign_coords(twin=variable("twin", names, "members that are twins"))
    return result.assign_attrs(control=control_name, norm=norm)


def _compute_statistics(
    departures: list[xr.DataArray], weights: xr.DataArray, over: list
) -> xr.Dataset:
    sizes = {dim: departures[0].sizes[dim] for dim in over}
    flat_weights = weights.variable.set_dims(sizes).to_numpy().ravel()

    def measure_flat(plus: np.ndarray, minus: np.ndarray) -> tuple[np.ndarray, ...]:
        shape = (*plus.shape[: -len(over)], -1)
        return tuple(twin_statistics(plus.reshape(shape), minus.reshape(shape), flat_weights))

    found = xr.apply_ufunc(
        measure_flat, *departures, input_core_dims=[over, over], output_core_dims=[[], [], []]
    )
    return xr.Dataset(
        {
            name: values.drop_attrs(deep=False).assign_attrs(long_name=long_name, units="1")
            for (name, long_name), values in zip(DESCRIPTIONS.items(), found, strict=True)
        }
    )


def _split_control(
    archive: xr.Dataset, control: str | int | None
) -> tuple[xr.DataArray, xr.DataArray, str]:
    forecast = archive["forecast"].assign_coords(member=archive["member"])
    labels = [str(label) for label in archive["member"].to_numpy()]
    if control is None:
        if len(labels) % 2 == 0 and BEST_GUESS not in archive:
            raise InputError(
                f"{len(labels)} members cannot be a control and pairs of twins. Include the "
                "unperturbed forecast, as the first member or as the best guess."
            )
        control = labels[0] if len(labels) % 2 else BEST_GUESS
    if str(control) in labels:
        index = labels.index(str(control))
        others = forecast.isel(member=np.delete(np.arange(len(labels)), index))
        return forecast.isel(member=index, drop=True), others, f"member {control}"
    if control == BEST_GUESS and BEST_GUESS in archive:
        return archive[BEST_GUESS], forecast, "the best guess"
    known = labels if len(labels) < 7 else [*labels[:3], "...", labels[-1]]
    if BEST_GUESS in archive:
        known = [*known, BEST_GUESS]
    raise InputError(f"No forecast is labelled {control!r}. Choose from {', '.join(known)}.")


def _pair(others: xr.DataArray, pairing: Pairing) -> tuple[range, range]:
    count = others.sizes["member"]
    if pairing not in get_args(Pairing):
        raise InputError(f"Unknown pairing {pairing!r}. Use 'adjacent' or 'halves'.")
    if count == 0 or count % 2:
        raise InputError(
            f"Beside the control there are {count} members, which do not make pairs of twins. "
            "Name the right control, or leave out a member that has no twin."
        )
    if pairing == "adjacent":
        return range(0, count, 2), range(1, count, 2)
    return range(count // 2), range(count // 2, count)


def _select_latitudes(archive: xr.Dataset, latitudes: tuple[float, float]) -> xr.Dataset:
    if "latitude" not in archive.coords:
        raise InputError("The forecasts have no latitudes to choose from. Leave that option out.")
    south, north = sorted(latitudes)
    latitude = archive["latitude"]
    inside = (latitude >= south) & (latitude <= north)
    if not inside.any():
        raise InputError(
            f"No point lies between latitudes {south:g} and {north:g}; the forecasts run from "
            f"{float(latitude.min()):g} to {float(latitude.max()):g}."
        )
    if latitude.ndim == 1:
        return archive.isel({latitude.dims[0]: inside.to_numpy()})
    return archive.where(inside)


def _weigh_points(archive: xr.Dataset) -> tuple[xr.DataArray, str]:
    """Return each point's weight in the norm, and a description of that norm."""
    space = [dim for dim in further_dims(archive) if dim in place_dims(archive)]
    equal = xr.DataArray(np.ones([archive.sizes[dim] for dim in space]), dims=space)
    if equal.size == 1:
        return equal, "one point"
    if (areas := cell_areas(archive)) is not None:
        return equal * areas, f"{equal.size} grid points weighted by area"
    return equal, f"{equal.size} points weighted equally"


def _check_result(theta: xr.DataArray) -> None:
    if theta.isnull().all():
        raise InputError(
            "No pair departs from the control: the members equal it, or they or it are missing."
        )
    initial = theta.where(theta["lead"] == 0)
    if initial.notnull().any() and (typical := float(initial.median())) > LINEAR_THETA:
        warnings.warn(
            f"Θ is already {typical:.2f} at lead 0, so these members did not start as equal and "
            "opposite twins, and Θ does not measure linearity. Check the control and the pairing.",
            InputWarning,
            stacklevel=3,
        )
