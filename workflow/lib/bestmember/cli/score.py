"""The command `bestmember score`, which averages the scores of raw or dressed forecasts."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from bestmember.cli import flags, plugins
from bestmember.cli.flags import flag
from bestmember.cli.inputs import InputPaths, Inputs


def score(
    context: typer.Context,
    paths: InputPaths,
    output: Annotated[Path, flag("--output -o", "FILE", "A .csv or .nc file to write.")],
    model: Annotated[
        Path | None, flag("--model", "MODEL.nc", "The result of fit. Without it: the raw ensemble.")
    ] = None,
    start: flags.From = None,
    until: flags.Until = None,
    bin_width: flags.BinWidth = 2.0,
    size: flags.Size = "512",
    threshold: flags.Threshold = None,
    below: flags.Below = False,
    cost_loss: flags.CostLoss = None,
    block_days: Annotated[
        float | None, flag("--block-days", "DAYS", "The bootstrap's blocks. [default: up to 10]")
    ] = None,
    seed: flags.Seed = 0,
    any_size: flags.AnySize = False,
    scheduler: flags.Scheduler = None,
    plugin: plugins.Plugins = None,
    method: plugins.ModelsMethod = None,
    option: plugins.OwnOptions = None,
) -> None:
    """Score raw or dressed forecasts at each station and lead. Lower scores are better."""
    from bestmember.archive.periods import between, format_period
    from bestmember.blocks.apply import open_executor
    from bestmember.chain.mean_scores import average_scores, overall_means
    from bestmember.chain.predict import Predictor
    from bestmember.chain.recent_errors import select_period
    from bestmember.chain.rows import score_rows
    from bestmember.chain.score import Scoring
    from bestmember.storage.files import open_netcdf, write_table
    from bestmember.storage.outputs import check_output, require_no_past_forecasts
    from bestmember.storage.save import save

    inputs = Inputs(paths, context.obj)
    flags.require_suffix(output, ".csv", ".nc")
    target = check_output(output, "results", inputs.files, model)
    scoring = Scoring(bin_width, flags.parse_size(size), seed)
    plugins.prepare_model(model, plugin, method, option)
    archive = inputs.read(models=[model] if model else [])
    require_no_past_forecasts(output, archive.sizes["member"])
    with (
        open_executor(output, scheduler) as executor,
        open_netcdf(model) if model else nullcontext() as fitted,
    ):
        if fitted is None:
            archive = between(archive, start, until)
        else:
            archive, fitted = select_period(
                archive, fitted, start, until, any_size=any_size, executor=executor
            )
        summary = average_scores(
            Predictor(archive, fitted, any_size=any_size, executor=executor),
            scoring,
            threshold=threshold,
            below=below,
            cost_loss=flags.parse_numbers(cost_loss, "--cost-loss"),
            block_days=block_days,
        )
    if output.suffix.lower() == ".csv":
        write_table(score_rows(summary), target)
    else:
        save(summary, output)
    cases = summary["cases"].sel(score="crps")
    print(
        f"Scored {summary.attrs['method']} on {int(cases.sum()):,} of "
        f"{cases.size * archive.sizes['init']:,} cases, {format_period(archive)}. Means over all "
        f"of them{', weighted by area' if 'area_mean' in summary else ''}:"
    )
    overall = overall_means(summary)
    for name, mean in zip(overall["score"].data, overall.data, strict=True):
        print(f"  {name:<22}{mean:8.4g}")
    print(f"Wrote {output}")
