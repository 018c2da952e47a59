"""The command `bestmember evaluate`, which runs the station study on a user's forecasts."""

from pathlib import Path
from typing import Annotated

import typer

from bestmember.cli import flags, plugins
from bestmember.cli.flags import flag
from bestmember.cli.inputs import InputPaths, Inputs


def evaluate(
    context: typer.Context,
    paths: InputPaths,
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
    plugin: plugins.Plugins = None,
    method: Annotated[
        list[str] | None,
        flag("--method", "NAME", "Enter this in the league. Repeatable. [default: each plug-in]"),
    ] = None,
    option: plugins.OwnOptions = None,
) -> None:
    """Recommend a method for your forecasts, save its model, and run the whole station study."""
    from bestmember.pipeline import evaluation

    inputs = Inputs(paths, context.obj)
    added = plugins.add_plugins(plugin)
    conclusion = evaluation.evaluate(
        inputs.read(),
        output,
        split=split,
        sources=inputs.files,
        threshold=threshold,
        below=below,
        cost_loss=flags.parse_numbers(cost_loss, "--cost-loss"),
        groups=groups,
        league=league,
        methods=method or added,
        method_options=plugins.parse_options(option),
        seed=seed,
        bin_width=bin_width,
        hybrid_size=flags.parse_size(size),
        remove_bias=remove_bias,
        season_days=season_days,
        across=across or [],
        lower_bound=lower_bound,
        upper_bound=upper_bound,
        obs_delay=obs_delay,
        # Tomorrow's files will need the flags with which these were read.
        morning={
            "forecast_only": list(inputs.to_morning_arguments(observed=False)),
            "with_observations": list(inputs.to_morning_arguments(observed=True)),
        },
    )
    print(conclusion)
    print(f"The report is {output / 'report.html'}")
