"""The `bestmember` command. Its modules import nothing heavy until a command runs."""

import sys

import typer

from bestmember.cli.convert import convert
from bestmember.cli.dress import dress
from bestmember.cli.evaluate import evaluate
from bestmember.cli.fit import fit
from bestmember.cli.linearity import linearity
from bestmember.cli.provenance import audit, trace
from bestmember.cli.reproduce import PASS_THROUGH, reproduce
from bestmember.cli.score import score
from bestmember.errors import InputError
from bestmember.startup import lighten_imports, start_process

app = typer.Typer(
    help="Dress ensemble forecasts with their best members' errors, and regenerate the papers.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.callback()(start_process)
app.command(context_settings=PASS_THROUGH)(reproduce)
app.command()(audit)
app.command()(trace)
app.command()(convert)
app.command()(fit)
app.command()(dress)
app.command()(score)
app.command()(evaluate)
app.command()(linearity)


def main() -> None:
    lighten_imports()
    run(sys.argv[1:])


def run(arguments: list[str]) -> None:
    """A user's mistake gives one message and exit status 2."""
    try:
        app(arguments, prog_name="bestmember")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
