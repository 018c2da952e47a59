"""The command `bestmember score`, which averages the scores of raw or dressed forecasts."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from bestmember.cli import flags, plugins
from bestmember.cli.flags import flag
from bestmember.cli.inputs import InputPaths, Inputs

_RAW = "raw"


def score(
    context: typer.Context,
    paths: InputPaths,
    output: Annotated[Path, flag("--output -o", "FILE", "A .csv or .nc file to write.")],
    model: Annotated[
        list[Path] | None,
        flag("--model", "MODEL.nc", "The result of fit. Repeat it to compare several."),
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
    """Score the raw ensemble and any models at each station and lead. Lower scores are better."""
    from bestmember.archive.periods import between, format_period
    from bestmember.blocks.apply import open_executor
    from bestmember.chain.compatibility import align_windows
    from bestmember.chain.mean_scores import average_scores
    from bestmember.chain.predict import Predictor
    from bestmember.chain.recent_errors import select_period
    from bestmember.chain.rows import score_rows
    from bestmember.chain.score import CHECKS, SCORES, Scoring
    from bestmember.chain.score_tables import format_comparison, join_summaries
    from bestmember.storage.files import open_netcdf, write_table
    from bestmember.storage.outputs import check_output, require_no_past_forecasts
    from bestmember.storage.save import save

    inputs = Inputs(paths, context.obj)
    flags.require_suffix(output, ".csv", ".nc")
    models = list(dict.fromkeys(model or ()))
    checked: list[Path | None] = [*models] if models else [None]
    for path in checked:
        target = check_output(output, "results", inputs.files, path)
        plugins.prepare_model(path, plugin, method, option)
    scoring = Scoring(bin_width, flags.parse_size(size), seed, (*SCORES, *CHECKS))
    ratios, summaries = flags.parse_numbers(cost_loss, "--cost-loss"), {}
    with ExitStack() as stack:
        stored = {str(path): stack.enter_context(open_netcdf(path)) for path in models}
        archive = inputs.read(models=models)
        require_no_past_forecasts(output, archive.sizes["member"])
        executor = stack.enter_context(open_executor(output, scheduler))
        period = between(archive, start, until)
        for name, fitted in [*stored.items(), (_RAW, None)]:
            if fitted is not None:
                _, fitted = select_period(
                    archive, fitted, start, until, any_size=any_size, executor=executor
                )
            predictor = Predictor(period, fitted, any_size=any_size, executor=executor)
            period = align_windows(period, fitted)  # the raw ensemble gets the same windows
            summaries[name] = average_scores(
                predictor,
                scoring,
                threshold=threshold,
                below=below,
                cost_loss=ratios,
                block_days=block_days,
            )
    first = next(iter(summaries.values()))
    joined = join_summaries({_RAW: summaries[_RAW], **summaries})
    written = joined if len(models) > 1 else first
    if output.suffix.lower() == ".csv":
        write_table(score_rows(written), target)
    else:
        save(written, output)
    methods = ", ".join(summaries[name].attrs["method"] for name in stored or [_RAW])
    cases = first["cases"].sel(score="crps")
    print(
        f"Scored {methods} on {int(cases.sum()):,} of "
        f"{cases.size * period.sizes['init']:,} cases, {format_period(period)}. Means over all "
        f"of them{', weighted by area' if 'area_mean' in first else ''}:"
    )
    print(*format_comparison(joined), f"Wrote {output}", sep="\n")
