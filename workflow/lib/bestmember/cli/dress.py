"""The command `bestmember dress`, which applies a saved model to new forecasts."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bestmember.cli import flags, plugins
from bestmember.cli.flags import flag
from bestmember.cli.inputs import InputPaths, Inputs
from bestmember.errors import InputError, warn

if TYPE_CHECKING:
    import numpy as np
    import xarray as xr


def dress(
    context: typer.Context,
    paths: InputPaths,
    model: Annotated[Path, flag("--model", "MODEL.nc", "The result of fit.")],
    output: Annotated[Path, flag("--output -o", "FILE", "A .nc or .csv file to write.")],
    recent: Annotated[
        Path | None,
        flag("--recent", "FILE.nc", "Keep recent runs here, so that the model learns from them."),
    ] = None,
    size: Annotated[int | None, flag("--size", "N", "Hybrid members. [default: 512]")] = None,
    quantile: Annotated[
        list[str] | None,
        flag("--quantiles --quantile", "0.1,0.9", "Give these quantiles instead of members."),
    ] = None,
    threshold: Annotated[
        list[str] | None,
        flag("--threshold", "VALUE", "Give the probability of exceeding this instead. Repeatable."),
    ] = None,
    below: flags.Below = False,
    any_time: Annotated[
        float | None,
        flag("--any-time", "HOURS", "Add the probability at any time in these hours up to a lead."),
    ] = None,
    digits: Annotated[
        int | None,
        typer.Option(min=1, max=10, metavar="N", help="The significant figures in a CSV file."),
    ] = None,
    plot: Annotated[
        Path | None, flag("--plot", "FILE", "Also draw the latest forecast: .png, .pdf or .svg.")
    ] = None,
    start: flags.From = None,
    until: flags.Until = None,
    seed: flags.Seed = 0,
    any_size: flags.AnySize = False,
    scheduler: flags.Scheduler = None,
    plugin: plugins.Plugins = None,
    method: plugins.ModelsMethod = None,
    option: plugins.OwnOptions = None,
) -> None:
    """Dress forecasts, which need no observations, to members, quantiles or probabilities."""
    import numpy as np
    import xarray as xr

    from bestmember.blocks.apply import open_executor
    from bestmember.chain import issuing, recent_runs
    from bestmember.chain.compatibility import absent_station_warnings, read_method
    from bestmember.chain.dress import DEFAULT_SIZE, draw_members
    from bestmember.chain.predict import Predictor
    from bestmember.chain.probabilities import find_exceedance, find_quantiles
    from bestmember.chain.recent_errors import select_period
    from bestmember.readers.interpret.units import convert_units
    from bestmember.storage.files import atomic, open_netcdf, write_table
    from bestmember.storage.outputs import check_output, require_no_past_forecasts
    from bestmember.storage.save import save

    inputs = Inputs(paths, context.obj)
    flags.require_suffix(output, ".nc", ".csv")
    target = check_output(output, "results", inputs.files, model)
    if size is not None and (quantile or threshold):
        raise InputError("Quantiles and probabilities are exact, and take no --size.")
    if any_time is not None and not threshold:
        raise InputError("--any-time speaks of an event. Name it with --threshold.")
    if plot:
        flags.require_suffix(plot, ".png", ".pdf", ".svg")
        plot_target = check_output(plot, "figure", inputs.files, model)
    runs = _load_recent_runs(recent, output, inputs, model) if recent else None
    levels = flags.parse_numbers(quantile, "--quantiles")
    asked = np.unique(flags.parse_numbers(threshold, "--threshold"))
    plugins.prepare_model(model, plugin, method, option)
    with ExitStack() as stack:
        fitted = stack.enter_context(open_netcdf(model))
        read_method(fitted)
        inputs, units, shown_in = _choose_units(inputs, fitted)
        limits = convert_units(asked, shown_in, units).tolist()
        history, own_starts = _read_with_history(inputs, model, runs, for_plot=bool(plot))
        if history.sizes["member"] != (size or DEFAULT_SIZE):  # else its own output looks the same
            require_no_past_forecasts(output, history.sizes["member"])
        history = Predictor(history, fitted, any_size=any_size).archive
        warn(*absent_station_warnings(history, fitted))
        archive = history if own_starts is None else history.sel(init=own_starts)
        if recent:
            runs = recent_runs.join_recent_runs(runs, history)
            archive, fitted = recent_runs.apply_recent_runs(
                runs, archive, fitted, any_size=any_size
            )
        executor = stack.enter_context(open_executor(output, scheduler))
        archive, fitted = select_period(
            archive, fitted, start, until, any_size=any_size, executor=executor
        )
        predictor = Predictor(archive, fitted, any_size=any_size, executor=executor)
        result = xr.Dataset()
        if levels:
            result["value"] = find_quantiles(predictor, levels)
        if limits:
            result["probability"] = find_exceedance(predictor, limits, below=below)
        if any_time is not None:
            found = find_exceedance(predictor, limits, below=below, any_time=any_time)
            result["any_time_probability"] = found
        if not result:
            result = draw_members(predictor, DEFAULT_SIZE if size is None else size, seed)
        result = issuing.convert_result(result, units, shown_in, asked)
        if plot:
            from bestmember.chain.fans import latest_fan
            from bestmember.plotting.fan import plot_fan

            histories = [history] if runs is None else [history, runs]
            fan = latest_fan(
                archive,
                fitted,
                thresholds=limits,
                below=below,
                histories=histories,
                any_size=any_size,
            )
            figure = plot_fan(issuing.convert_result(fan, units, shown_in, asked))
            # The picture replaces an older one only once the numbers have been written too.
            figure.savefig(stack.enter_context(atomic(plot_target)), format=plot.suffix[1:].lower())
        if output.suffix.lower() == ".csv":
            ends = np.array(fitted.attrs.get("forecast_range", [np.nan]), float)
            extent = float(np.ptp(convert_units(ends, units, shown_in)))
            rows = issuing.issued_rows(
                result, units=shown_in, below=below, extent=extent, digits=digits
            )
            write_table(rows, target)
        else:
            save(issuing.add_valid_times(result), output)
        if recent and runs is not None:
            save(runs, recent)
    print(f"Wrote {output}" + (f" and {plot}" if plot else ""))


def _load_recent_runs(path: Path, output: Path, inputs: Inputs, model: Path) -> "xr.Dataset | None":
    from bestmember.chain.recent_runs import load_recent_runs
    from bestmember.storage.outputs import check_output

    flags.require_suffix(path, ".nc")
    if path.resolve() == output.resolve():
        raise InputError(f"{path} is also the output. Give --recent a file of its own.")
    check_output(path, "archive", inputs.files, model)
    return load_recent_runs(path)


def _choose_units(inputs: Inputs, model: "xr.Dataset") -> tuple[Inputs, str, str]:
    """Return the inputs, to be read in the model's unit; that unit; and the unit of the output."""
    from bestmember.readers.interpret.units import is_convertible, normalize_units

    units, wanted = str(model.attrs["forecast_units"]), normalize_units(inputs.flags.to_units)
    if not wanted or units == "1":
        return inputs, units, units
    if not is_convertible(units, wanted):
        raise InputError(f"The model is in {units}, which cannot be converted to {wanted}.")
    return replace(inputs, flags=replace(inputs.flags, to_units=units)), units, wanted


def _read_with_history(
    inputs: Inputs, model: Path, runs: "xr.Dataset | None", *, for_plot: bool
) -> "tuple[xr.Dataset, np.ndarray | None]":
    """Read the input, and any `--obs` for the recent runs and for the days that a plot shows.

    The results are an archive, and which of its starts are the input's own, or `None` for all.
    """
    import numpy as np

    from bestmember.chain.fans import EARLIER_STARTS
    from bestmember.readers.formats.contents import EmptyFile

    if not inputs.flags.obs:
        return inputs.read(models=[model]), None
    own: list[np.ndarray] = []

    def list_earlier_starts(starts: "np.ndarray") -> "np.ndarray":
        own.append(starts)
        earlier = starts[:0]
        if runs is not None and (runs["init"].dtype.kind == "M") == (starts.dtype.kind == "M"):
            earlier = runs["init"].to_numpy()
        if for_plot and starts.dtype.kind == "M":
            days = np.arange(EARLIER_STARTS // 2).astype("timedelta64[D]")
            earlier = np.append(earlier, starts.max() - days)
        return earlier

    try:
        return inputs.read(models=[model], earlier_starts=list_earlier_starts), own[0]
    except EmptyFile as empty:
        # If it is the forecasts' file that is empty, this raises the same error again.
        alone = inputs.without_observations().read(models=[model])
        warn(f"{empty} The forecasts are dressed without new observations.")
        return alone, None
