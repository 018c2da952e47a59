"""The flags that every command with INPUT shares, defined once."""

import functools
import inspect
import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from bestmember.errors import InputError


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading the input")


# Each keyword of `read_archive`, with its flag.
_FLAGS: dict[str, Any] = {
    "obs": Annotated[
        list[Path] | None,
        _flag("--obs", "FILE", "Observations in a file of their own. Repeatable."),
    ],
    "variable": Annotated[
        str | None, _flag("--variable", "NAME", "The variable or column that holds the forecasts.")
    ],
    "obs_variable": Annotated[
        str | None, _flag("--obs-variable", "NAME", "The one that holds the observations.")
    ],
    "at": Annotated[
        list[str] | None,
        _flag("--at", "LAT,LON", "Take a grid's nearest point; also NAME=LAT,LON. Repeatable."),
    ],
    "columns": Annotated[
        list[str] | None,
        _flag(
            "--column",
            "ROLE=NAME",
            "The column or dimension for init, valid, lead, leads, member, members, location, "
            "forecast, observed, best_guess, control, latitude or longitude. Repeatable.",
        ),
    ],
    "units": Annotated[
        str | None, _flag("--units", "UNIT", "The forecasts' unit, if unlabelled or mislabelled.")
    ],
    "obs_units": Annotated[str | None, _flag("--obs-units", "UNIT", "The observations' unit.")],
    "to_units": Annotated[str | None, _flag("--to-units", "UNIT", "Convert all values to this.")],
    "lead": Annotated[
        float | None, _flag("--lead", "HOURS", "The lead of forecasts that state none.")
    ],
    "lead_units": Annotated[
        str | None, _flag("--lead-units", "UNIT", "The unit of bare leads, if not hours.")
    ],
    "timezone": Annotated[
        str | None, _flag("--timezone", "ZONE", "The zone of tables' times, if not UTC.")
    ],
    "obs_timezone": Annotated[
        str | None, _flag("--obs-timezone", "ZONE", "The zone of the times in --obs.")
    ],
    "obs_tolerance": Annotated[
        float | None,
        _flag("--obs-tolerance", "MINUTES", "How far from the valid time an observation may be."),
    ],
    "date_order": Annotated[
        str | None, _flag("--date-order", "ORDER", "dmy, mdy or ymd, for dates like 01/02/2024.")
    ],
    "decimal": Annotated[
        str | None, _flag("--decimal", "MARK", "The decimal mark, for numbers like 1,234.")
    ],
    "encoding": Annotated[
        str | None, _flag("--encoding", "NAME", "The encoding of tables, such as cp1250.")
    ],
    "missing": Annotated[
        list[float] | None, _flag("--missing", "VALUE", "A value that means missing. Repeatable.")
    ],
    "quantity": Annotated[
        str | None, _flag("--quantity", "NAME", "What all values are of, whatever their names.")
    ],
    "window": Annotated[
        str | None,
        _flag("--window", "TIME", "What each total covers: start, step, 6h, resets:6h or none."),
    ],
    "obs_window": Annotated[
        str | None,
        _flag("--obs-window", "TIME", "What each observation covers: 24h before, or +24h after."),
    ],
    "to_window": Annotated[
        str | None, _flag("--to-window", "TIME", "Bring totals to this, as 24h, or keep them.")
    ],
    "init": Annotated[
        str | None, _flag("--init", "TIME", "The start of a run that states none, or first.")
    ],
    "each_file": Annotated[
        str | None, _flag("--each-file", "ROLE", "Each file is one member, or one location.")
    ],
    "sheet": Annotated[str | None, _flag("--sheet", "NAME", "The forecasts' sheet of a workbook.")],
    "obs_sheet": Annotated[str | None, _flag("--obs-sheet", "NAME", "The sheet of --obs.")],
}
_INPUTS = Annotated[
    list[Path],
    typer.Argument(
        metavar="INPUT", help="Forecasts: NetCDF, Zarr, GRIB or tables; files or folders."
    ),
]


def reads_archive(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command `INPUT...` and the reader flags, and call it with the archive they describe.

    The command's first parameter receives the archive. If it has a parameter `input_files`, that
    receives every file that was read. Its other parameters are ordinary typer options:

        @reads_archive
        def fit(archive: "xr.Dataset", output: Annotated[Path, typer.Option("-o")]) -> None: ...

    An `output` that is one of the input files is refused.
    """
    _, *parameters = inspect.signature(command).parameters.values()
    wants_files = any(parameter.name == "input_files" for parameter in parameters)
    keyword = inspect.Parameter.KEYWORD_ONLY
    # The prefix leaves a command free to have a `lead` or `variable` of its own.
    signature = [
        inspect.Parameter("inputs", keyword, annotation=_INPUTS),
        *(
            parameter.replace(kind=keyword, annotation=_evaluated(parameter.annotation, command))
            for parameter in parameters
            if parameter.name != "input_files"
        ),
        *(
            inspect.Parameter(f"read_{name}", keyword, default=None, annotation=annotation)
            for name, annotation in _FLAGS.items()
        ),
    ]

    @functools.wraps(command)
    def with_archive(inputs: list[Path], **given: Any) -> None:
        from bestmember.readers.reading import read_archive
        from bestmember.readers.sources import files_read

        flags = {name: given.pop(f"read_{name}", None) for name in _FLAGS}
        flags = {name: value for name, value in flags.items() if value is not None}
        flags["columns"] = dict(map(_role_and_name, flags.get("columns", ())))
        files = files_read([*inputs, *flags.get("obs", ())])
        output = given.get("output")
        if output and Path(output).exists() and any(map(Path(output).samefile, files)):
            raise InputError(f"{output} is also an input. Give the output another name.")
        if wants_files:
            given["input_files"] = files
        # A station's name must not be lost to a terminal that cannot show it.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        archive = read_archive(inputs, **flags)
        # `convert` prints the whole account.
        for guess in archive.encoding["guesses"] if command.__name__ != "convert" else ():
            print(f"Note: {guess}", file=sys.stderr)
        command(archive, **given)

    with_archive.__signature__ = inspect.Signature(signature)  # type: ignore[attr-defined]
    with_archive.__annotations__ = {parameter.name: parameter.annotation for parameter in signature}
    return with_archive


def _evaluated(annotation: Any, command: Callable[..., None]) -> Any:
    # One at a time, since the archive's own annotation names xarray, which is not imported yet.
    return eval(annotation, command.__globals__) if isinstance(annotation, str) else annotation


def _role_and_name(text: str) -> tuple[str, str]:
    role, _, name = text.partition("=")
    if not name:
        raise InputError(f"--column {text} should be ROLE=NAME, as in --column init=issued.")
    return role.strip().lower().replace("-", "_"), name
