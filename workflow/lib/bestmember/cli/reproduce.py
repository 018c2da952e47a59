"""The command `bestmember reproduce`, which runs the pipeline as `./run` does."""

import typer

PASS_THROUGH = {"allow_extra_args": True, "ignore_unknown_options": True}


def reproduce(context: typer.Context) -> None:
    """Regenerate the papers' results: reproduce [TARGET] [-d DIR] [snakemake options].

    With no target, everything that needs no download. Results go to DIR/results. Change a
    setting with --config lorenz95.bin_width=1, or many with --configfile FILE.
    """
    from bestmember.pipeline.launch import launch

    raise typer.Exit(launch(context.args))
