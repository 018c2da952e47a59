"""The `bestmember` command. Its modules import nothing heavy until a command runs."""

import sys
from typing import Annotated

import typer

from bestmember.cli.comparisons import diff, history
from bestmember.cli.convert import convert
from bestmember.cli.deposit import bundle, verify
from bestmember.cli.dress import dress
from bestmember.cli.evaluate import evaluate
from bestmember.cli.example import example
from bestmember.cli.export import export
from bestmember.cli.fit import fit
from bestmember.cli.inputs import ReadingCommand
from bestmember.cli.linearity import linearity
from bestmember.cli.provenance import audit, trace
from bestmember.cli.reproduce import PASS_THROUGH, reproduce
from bestmember.cli.score import score
from bestmember.cli.sweep import sweep
from bestmember.pipeline.exits import exit_plainly
from bestmember.util.startup import clean_up_on_termination, start_process, start_quickly

app = typer.Typer(
    help="Dress ensemble forecasts with their best members' errors, and regenerate the papers.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"bestmember {version('bestmember')}")
        raise typer.Exit


@app.callback()
def _start(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    start_process()


app.command(context_settings=PASS_THROUGH, add_help_option=False)(reproduce)
app.command(context_settings={**PASS_THROUGH, "help_option_names": ["-h", "--help"]})(sweep)
app.command()(audit)
app.command()(trace)
app.command()(example)
app.command()(diff)
app.command()(history)
app.command()(bundle)
app.command()(verify)
app.command()(export)
app.command(cls=ReadingCommand)(convert)
app.command(cls=ReadingCommand)(fit)
app.command(cls=ReadingCommand)(dress)
app.command(cls=ReadingCommand)(score)
app.command(cls=ReadingCommand)(evaluate)
app.command(cls=ReadingCommand)(linearity)


def main() -> None:
    """Run the command that the process's arguments name. This is the `bestmember` program."""
    start_quickly()
    clean_up_on_termination()
    run(sys.argv[1:])


def run(arguments: list[str]) -> None:
    """Run a command, given as its words, and end by raising `SystemExit` with its status."""
    with exit_plainly():
        app(arguments, prog_name="bestmember")
