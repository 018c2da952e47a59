"""`bestmember dress`."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from bestmember.cli import flags
from bestmember.cli.flags import flag
from bestmember.cli.reader_options import reads_archive
from bestmember.errors import InputError

if TYPE_CHECKING:
    import xarray as xr


@reads_archive
def dress(
    archive: "xr.Dataset",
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
) -> None:
    """Dress forecasts, which need no observations, to members, quantiles or probabilities."""
    import xarray as xr

    from bestmember.blocks.apply import execution_context
    from bestmember.chain import dress as hybrids
    from bestmember.chain import probabilities
    from bestmember.chain.recent_errors import select_period
    from bestmember.chain.rows import rows_of
    from bestmember.storage.files import atomic, open_netcdf, write_table
    from bestmember.storage.save import save

    flags.require_suffix(output, ".nc", ".csv")
    flags.require_distinct(output, model)
    if size is not None and (quantile or threshold):
        raise InputError("Quantiles and probabilities are exact, and take no --size.")
    if plot:
        flags.require_suffix(plot, ".png", ".pdf", ".svg")
    with ExitStack() as stack:
        stack.enter_context(execution_context(output, scheduler))
        stored = stack.enter_context(open_netcdf(model))
        archive, fitted = select_period(archive, stored, start, until, any_size=any_size)
        result = xr.Dataset()
        if levels := flags.numbers(quantile, "--quantiles"):
            result["value"] = probabilities.quantiles(archive, fitted, levels, any_size=any_size)
        if limits := flags.numbers(threshold, "--threshold"):
            found = probabilities.exceedance(
                archive, fitted, limits, below=below, any_size=any_size
            )
            result["probability"] = found
        if not result:
            size = hybrids.DEFAULT_SIZE if size is None else size
            result = hybrids.dress(archive, fitted, size=size, seed=seed, any_size=any_size)
        if plot:
            from bestmember.chain.fans import latest_fan
            from bestmember.plotting.fan import fan_figure

            figure = fan_figure(latest_fan(archive, fitted, any_size=any_size), limits)
            # The picture takes its place only if the numbers do.
            figure.savefig(stack.enter_context(atomic(plot)), format=plot.suffix[1:].lower())
        if output.suffix.lower() == ".csv":
            first = ("location",) * ("location" in result.coords)
            write_table(rows_of(_as_columns(result, below), (*first, "init", "lead")), output)
        else:
            save(result, output)
    print(f"Wrote {output}" + (f" and {plot}" if plot else ""))


def _as_columns(result: "xr.Dataset", below: bool) -> "xr.Dataset":
    """A column for each quantile and threshold. Members stay a long table, which reads back."""
    names = {"value": "q{:g}", "probability": f"p_{'below' if below else 'above'}_{{:g}}"}
    for (name, pattern), dim in zip(names.items(), ("quantile", "threshold"), strict=True):
        if name in result:
            columns = {
                pattern.format(x): result[name].sel({dim: x}, drop=True) for x in result[dim].data
            }
            result = result.drop_dims(dim).assign(columns)
    return result
