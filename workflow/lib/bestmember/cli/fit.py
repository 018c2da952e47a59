"""The command `bestmember fit`, which fits a model to past forecasts and saves it."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bestmember.cli import flags, plugins
from bestmember.cli.flags import flag
from bestmember.cli.inputs import InputPaths, Inputs
from bestmember.dressing.methods import METHODS
from bestmember.errors import warn

if TYPE_CHECKING:
    import xarray as xr

    from bestmember.dressing.options import Options


def fit(
    context: typer.Context,
    paths: InputPaths,
    output: Annotated[Path, flag("--output -o", "MODEL.nc", "The model to write.")],
    method: Annotated[
        str | None,
        flag("--method", "NAME", f"{', '.join(METHODS)}. [default: the plug-in, or best-member]"),
    ] = None,
    plugin: plugins.Plugins = None,
    option: plugins.OwnOptions = None,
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
    from bestmember.archive.periods import between
    from bestmember.blocks.apply import open_executor
    from bestmember.chain.fit import fit_model
    from bestmember.dressing.options import Options
    from bestmember.storage.outputs import check_output
    from bestmember.storage.save import save

    inputs = Inputs(paths, context.obj)
    flags.require_suffix(output, ".nc", ".nc4")
    check_output(output, "model", inputs.files)
    options = Options.from_keywords(
        method=plugins.choose_method(method, plugin),
        own=plugins.parse_options(option),
        remove_bias=remove_bias,
        season_days=season_days,
        across=across or (),
        lower_bound=lower_bound,
        upper_bound=upper_bound,
        obs_delay=obs_delay,
        members=members,
        search_leads=search_leads,
        omega=omega,
        match=match,
        rank_weights=rank_weights,
        groups=groups,
        predictors=inputs.flags.predictor,
    )
    archive = between(inputs.read(), start, until)
    with open_executor(output, scheduler) as executor:
        model = fit_model(archive, options, executor)
        warn(*model.attrs["remarks"].splitlines())
        save(model, output)
        _print_summary(model, archive, options)
    print(f"Wrote {output}")


def _print_summary(model: "xr.Dataset", archive: "xr.Dataset", options: "Options") -> None:
    from bestmember.archive.periods import format_period
    from bestmember.chain.predictors import format_gains
    from bestmember.chain.start_hours import START_HOUR, format_hours
    from bestmember.util.text import format_list

    if isinstance(options.groups, tuple) and "member_name" in archive:
        pairs = zip(archive["member_name"].values, options.groups, strict=False)
        print(f"Groups: {format_list(f'{member} in {group}' for member, group in pairs)}.")
    used = options.from_json(model.attrs["options"])
    for side in ("lower", "upper"):
        bound = getattr(used, f"{side}_bound")
        if bound != getattr(options, f"{side}_bound") and bound is not None:
            print(f"The {side} bound of {model.attrs['quantity']} is taken to be {bound:g}.")
    if START_HOUR in model.dims:
        print(f"The runs at {format_hours(model[START_HOUR].data)} differ, and were fitted apart.")
    if "reason" in model.attrs:
        print(model.attrs["reason"])
    if model.attrs.get("transform", "no transform") != "no transform":
        print(f"The regression is on {model.attrs['transform']} of the height above the bound.")
    if "terms" in model.attrs:
        print("Terms, each with its cross-validated gain in CRPS over those kept before it:")
        print(textwrap.indent(model.attrs["terms"], "  "))
    for line in format_gains(model):
        print(line)
    cases = model["training_cases"].compute()
    print(
        f"Fitted {model.attrs['method']} to {model.sizes['case']:,} starts "
        f"{format_period(model, 'case')}: {int(cases.sum()):,} of "
        f"{cases.size * model.sizes['case']:,} cases were verified."
    )
