"""`bestmember evaluate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bestmember.cli import flags
from bestmember.cli.flags import flag
from bestmember.cli.reader_options import reads_archive

if TYPE_CHECKING:
    import xarray as xr


@reads_archive
def evaluate(
    archive: "xr.Dataset",
    input_files: list[Path],
    output: Annotated[Path, flag("--output -o", "DIR", "The folder for the results.")],
    split: Annotated[
        str | None, flag("--split", "DATE", "Train before then, test from then. [default: halfway]")
    ] = None,
    bin_width: flags.BinWidth = 2.0,
    size: flags.Size = "exact",
    remove_bias: flags.RemoveBias = False,
    season_days: flags.SeasonDays = None,
    across: flags.Across = None,
    lower_bound: flags.LowerBound = None,
    groups: flags.Groups = None,
    threshold: flags.Threshold = None,
    below: flags.Below = False,
    cost_loss: flags.CostLoss = None,
    league: Annotated[bool, typer.Option(help="Compare every method.")] = True,
    seed: flags.Seed = 0,
) -> None:
    """Run the whole station study on your forecasts, with its figures, report and provenance."""
    from bestmember.pipeline import evaluation

    conclusion = evaluation.evaluate(
        archive,
        output,
        split=split,
        sources=input_files,
        threshold=threshold,
        below=below,
        cost_loss=flags.numbers(cost_loss, "--cost-loss"),
        groups=groups,
        league=league,
        seed=seed,
        bin_width=bin_width,
        hybrid_size=flags.hybrid_size(size),
        remove_bias=remove_bias,
        season_days=season_days,
        across=across or [],
        lower_bound=lower_bound,
    )
    print(f"{conclusion}\nThe report is {output / 'report.html'}")
