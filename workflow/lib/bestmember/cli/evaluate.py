"""`bestmember evaluate`."""

import shlex
from collections.abc import Iterator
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
    context: typer.Context,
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
    upper_bound: flags.UpperBound = None,
    obs_delay: flags.ObsDelay = 0.0,
    groups: flags.Groups = None,
    threshold: flags.Threshold = None,
    below: flags.Below = False,
    cost_loss: flags.CostLoss = None,
    league: Annotated[bool, typer.Option(help="Compare every method.")] = True,
    seed: flags.Seed = 0,
) -> None:
    """Recommend a method for your forecasts, save its model, and run the whole station study."""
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
        upper_bound=upper_bound,
        obs_delay=obs_delay,
    )
    # Tomorrow's forecast will be in the user's own files, not in the study's copy of them.
    stored = shlex.quote(str(output.absolute() / evaluation.ARCHIVE))
    print(conclusion.replace(f"dress {stored}", f"dress {shlex.join(_reading_words(context))}"))
    print(f"The report is {output / 'report.html'}")


def _reading_words(context: typer.Context) -> Iterator[str]:
    """The inputs and the reader flags that this command was given."""
    yield from (
        f"./{path}" if str(path)[0] == "-" else str(path) for path in context.params["inputs"]
    )
    for option in context.command.params:
        given = context.params.get(option.name or "")
        if not str(option.name).startswith("read_") or given is None or given is False:
            continue
        for value in given if option.multiple else [given]:
            yield option.opts[0]
            if value is not True:
                yield from map(str, value if option.nargs > 1 else [value])
