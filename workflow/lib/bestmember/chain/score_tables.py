"""Set the mean scores of several dressings side by side, as `bestmember score` does."""

from collections.abc import Iterator, Mapping

import xarray as xr

from bestmember.chain.mean_scores import overall_means

#: The dimension, and the column, that tells the dressings apart.
DRESSING = "dressing"


def join_summaries(summaries: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Stack results of `mean_scores` along a last dimension, on the stations that all of them have.

    Parameters
    ----------
    summaries
        The results by the name of their dressing.
    """
    joined = xr.concat(
        list(summaries.values()),
        DRESSING,
        join="inner",
        coords="minimal",
        compat="override",
        combine_attrs="drop_conflicts",
    )
    return joined.assign_coords({DRESSING: list(summaries)}).transpose(..., DRESSING)


def format_comparison(joined: xr.Dataset) -> Iterator[str]:
    """Yield the lines of a table of overall means, with a column for each dressing.

    Parameters
    ----------
    joined
        The result of `join_summaries`. Only stations and leads that every dressing forecast count.
    """
    cases = joined["cases"].where((joined["cases"] > 0).all(DRESSING), 0)
    common, names = joined.assign(cases=cases), joined[DRESSING].to_numpy().tolist()
    widths = [max(len(name), 10) + 2 for name in names]
    means = [overall_means(common.sel({DRESSING: name})) for name in names]

    def format_row(label: str, cells: list[str]) -> str:
        return f"  {label:<22}" + "".join(map(str.rjust, cells, widths))

    yield format_row("", names)
    for score in joined["score"].to_numpy():
        yield format_row(score, [f"{float(mean.sel(score=score)):.4g}" for mean in means])
    counts = [int(cases.sel({"score": "crps", DRESSING: name}).sum()) for name in names]
    yield format_row("cases", [f"{count:,}" for count in counts])
