"""The command `bestmember dress`, which applies a saved model to new forecasts."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bestmember.cli import flags, plugins
from bestmember.cli.flags import flag
from bestmember.cli.inputs import InputPaths, Inputs
from bestmember.errors import InputError

if TYPE_CHECKING:
    import xarray as xr


def dress(
    context: typer.Context,
    paths: InputPaths,
    model: Annotated[Path, flag("--model", "MODEL.nc", "The result of fit.")],
    output: Annotated[Path, flag("--output -o", "FILE", "A .nc or .csv file to write.")],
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
    import xarray as xr

    from bestmember.blocks.apply import open_executor
    from bestmember.chain.dress import DEFAULT_SIZE, draw_members
    from bestmember.chain.predict import Predictor
    from bestmember.chain.probabilities import find_exceedance, find_quantiles
    from bestmember.chain.recent_errors import select_period
    from bestmember.chain.rows import rows_of
    from bestmember.storage.files import atomic, open_netcdf, write_table
    from bestmember.storage.outputs import check_output, require_no_past_forecasts
    from bestmember.storage.save import save

    inputs = Inputs(paths, context.obj)
    flags.require_suffix(output, ".nc", ".csv")
    target = check_output(output, "results", inputs.files, model)
    if size is not None and (quantile or threshold):
        raise InputError("Quantiles and probabilities are exact, and take no --size.")
    if plot:
        flags.require_suffix(plot, ".png", ".pdf", ".svg")
        plot_target = check_output(plot, "figure", inputs.files, model)
    levels = flags.parse_numbers(quantile, "--quantiles")
    limits = flags.parse_numbers(threshold, "--threshold")
    plugins.prepare_model(model, plugin, method, option)
    archive = inputs.read(models=[model])
    if archive.sizes["member"] != (size or DEFAULT_SIZE):  # else its own output looks just the same
        require_no_past_forecasts(output, archive.sizes["member"])
    with ExitStack() as stack:
        executor = stack.enter_context(open_executor(output, scheduler))
        stored = stack.enter_context(open_netcdf(model))
        archive, fitted = select_period(
            archive, stored, start, until, any_size=any_size, executor=executor
        )
        predictor = Predictor(archive, fitted, any_size=any_size, executor=executor)
        result = xr.Dataset()
        if levels:
            result["value"] = find_quantiles(predictor, levels)
        if limits:
            result["probability"] = find_exceedance(predictor, limits, below=below)
        if not result:
            result = draw_members(predictor, DEFAULT_SIZE if size is None else size, seed)
        if plot:
            from bestmember.chain.fans import latest_fan
            from bestmember.plotting.fan import plot_fan

            figure = plot_fan(latest_fan(archive, fitted, any_size=any_size), limits)
            # The picture replaces an older one only once the numbers have been written too.
            figure.savefig(stack.enter_context(atomic(plot_target)), format=plot.suffix[1:].lower())
        if output.suffix.lower() == ".csv":
            first = ("location",) if "location" in result.coords else ()
            write_table(rows_of(_as_columns(result, below), (*first, "init", "lead")), target)
        else:
            save(result, output)
    print(f"Wrote {output}" + (f" and {plot}" if plot else ""))


def _as_columns(result: "xr.Dataset", below: bool) -> "xr.Dataset":
    """Give each quantile and threshold a column. Members keep a row each, so they read back."""
    names = {"value": "q{:g}", "probability": f"p_{'below' if below else 'above'}_{{:g}}"}
    for (name, pattern), dim in zip(names.items(), ("quantile", "threshold"), strict=True):
        if name in result:
            columns = {
                pattern.format(x): result[name].sel({dim: x}, drop=True) for x in result[dim].data
            }
            result = result.drop_dims(dim).assign(columns)
    return result
