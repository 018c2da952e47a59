"""`bestmember score`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from bestmember.cli import flags
from bestmember.cli.flags import flag
from bestmember.cli.reader_options import reads_archive

if TYPE_CHECKING:
    import xarray as xr


@reads_archive
def score(
    archive: "xr.Dataset",
    output: Annotated[Path, flag("--output -o", "SCORES.csv", "The table to write.")],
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
) -> None:
    """Score raw or dressed forecasts at each station and lead. Lower scores are better."""
    from bestmember.archive.periods import between, span
    from bestmember.chain.recalling import period_and_model
    from bestmember.chain.rows import score_rows
    from bestmember.chain.summarising import mean_scores
    from bestmember.files import load, write_table

    flags.require_suffix(output, ".csv")
    flags.require_distinct(output, model)
    if model:
        archive, fitted = period_and_model(archive, load(model), start, until, any_size=any_size)
    else:
        archive, fitted = between(archive, start, until), None
    summary = mean_scores(
        archive,
        fitted,
        bin_width=bin_width,
        size=flags.hybrid_size(size),
        threshold=threshold,
        below=below,
        cost_loss=flags.numbers(cost_loss, "--cost-loss"),
        block_days=block_days,
        seed=seed,
        any_size=any_size,
    )
    write_table(score_rows(summary), output)
    cases = summary["cases"].sel(score="crps")
    print(
        f"Scored {summary.attrs['method']} on {int(cases.sum()):,} of "
        f"{cases.size * archive.sizes['init']:,} cases, {span(archive)}. Means over all of them:"
    )
    others = [dim for dim in summary["mean"].dims if dim != "score"]
    overall = summary["mean"].weighted(summary["cases"]).mean(others)
    for name, mean in zip(overall["score"].data, overall.data, strict=True):
        print(f"  {name:<22}{mean:8.4g}")
    print(f"Wrote {output}")
