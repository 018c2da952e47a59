"""`bestmember fit`."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from bestmember.cli import flags
from bestmember.cli.flags import flag
from bestmember.cli.reader_options import reads_archive
from bestmember.dressing.methods import METHODS

if TYPE_CHECKING:
    import xarray as xr


@reads_archive
def fit(
    archive: "xr.Dataset",
    output: Annotated[Path, flag("--output -o", "MODEL.nc", "The model to write.")],
    method: Annotated[str, flag("--method", "NAME", f"{', '.join(METHODS)}.")] = "best-member",
    start: flags.From = None,
    until: flags.Until = None,
    remove_bias: flags.RemoveBias = False,
    season_days: flags.SeasonDays = None,
    across: flags.Across = None,
    lower_bound: flags.LowerBound = None,
    upper_bound: flags.UpperBound = None,
    obs_delay: flags.ObsDelay = 0.0,
    members: Annotated[int | None, flag("--members", "N", "Use only the first N members.")] = None,
    search_leads: Annotated[
        tuple[float, float] | None,
        flag("--search-leads", "FIRST LAST", "The leads on which best members are found."),
    ] = None,
    omega: Annotated[
        str, flag("--omega", "spread|climatology", "What scales each lead in that search.")
    ] = "spread",
    match: Annotated[
        str, flag("--match", "error|total", "The variance that wang-bishop and fortin-favre match.")
    ] = "error",
    rank_weights: Annotated[
        str, flag("--rank-weights", "beta|empirical", "The weights of fortin-favre.")
    ] = "beta",
    groups: flags.Groups = None,
    scheduler: flags.Scheduler = None,
) -> None:
    """Learn a dressing from past forecasts and their observations."""
    from bestmember.archive.periods import between, format_period
    from bestmember.blocks.apply import execution_context
    from bestmember.chain import fit as chain_fit
    from bestmember.storage.save import save
    from bestmember.util.text import format_list

    flags.require_suffix(output, ".nc", ".nc4")
    with execution_context(output, scheduler):
        model = chain_fit.fit(
            between(archive, start, until),
            method.lower(),
            remove_bias=remove_bias,
            season_days=season_days,
            across=across or (),
            lower_bound=lower_bound,
            upper_bound=upper_bound,
            obs_delay=obs_delay,
            members=members,
            search_leads=search_leads,
            # Any text may come, and `fit` refuses what is not a choice.
            omega=cast(Any, omega),
            match=cast(Any, match),
            rank_weights=cast(Any, rank_weights),
            groups=groups,
        )
        save(model, output)
        cases = model["training_cases"].compute()
    if groups and groups != "each" and "member_name" in archive:
        pairs = zip(archive["member_name"].values, groups.split(","), strict=False)
        print(f"Groups: {format_list(f'{member} in {group.strip()}' for member, group in pairs)}.")
    if "reason" in model.attrs:
        print(model.attrs["reason"])
    if "terms" in model.attrs:
        print("Terms, each with its cross-validated gain in CRPS over those kept before it:")
        print(textwrap.indent(model.attrs["terms"], "  "))
    print(
        f"Fitted {model.attrs['method']} to {model.sizes['case']:,} starts "
        f"{format_period(model, 'case')}: {int(cases.sum()):,} of "
        f"{cases.size * model.sizes['case']:,} cases were verified."
    )
    print(f"Wrote {output}")
