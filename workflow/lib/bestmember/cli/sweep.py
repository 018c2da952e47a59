"""The command `bestmember sweep`, which repeats a study at every combination of some settings."""

from functools import partial
from typing import Annotated

import typer


def sweep(
    context: typer.Context,
    claim: Annotated[
        str | None,
        typer.Option(metavar="ID", help="The claim to draw. By default, the study's headline."),
    ] = None,
    against: Annotated[
        str | None,
        typer.Option(metavar="KEY", help="The key on the x axis. By default, the longest."),
    ] = None,
    lines: Annotated[
        str | None,
        typer.Option(metavar="KEY", help="The key that gets a line for each of its values."),
    ] = None,
) -> None:
    """Repeat a study at every combination of values: sweep STUDY KEY=VALUE,VALUE ... [-d DIR].

    \b
    bestmember sweep lorenz95 forcing=8,10 observation_noise=0.1,0.2,0.4 seed=0,1 -d grid

    STUDY is lorenz95, stations, rank_dressing, resolution, perturbations, public_data or a system
    of your config. A KEY is one of its section of the config, or `seed`, or a dotted key from the
    root. seed=0..9 is a range, and search_leads=[0,2],[0,4] gives two lists.

    DIR/results/sweep/ gets sweep.csv, sweep.nc and figures/sweep.png. Identical jobs run once, and
    a value that you add later runs only what is new. The options of `reproduce` work too, after the
    keys: --configfile FILE, --config KEY=VALUE, --cores N, and -n to only count and list the jobs.
    """  # noqa: D301  (the backspace is click's mark for a paragraph that it must not wrap)
    from bestmember.pipeline.launch import launch
    from bestmember.pipeline.sweeps import aim_at_sweep

    plot = {"claim": claim, "against": against, "lines": lines}
    raise typer.Exit(launch(context.args, adjust=partial(aim_at_sweep, plot=plot)))
