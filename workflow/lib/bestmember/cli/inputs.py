"""The input of the commands that read forecasts: the paths, and the flags for reading them.

Such a command is registered with `cls=ReadingCommand`, and starts like this:

    def fit(context: typer.Context, paths: InputPaths, ...) -> None:
        inputs = Inputs(paths, context.obj)
        archive = inputs.read()
"""

import io
import json
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from bestmember.errors import InputError
from bestmember.readers.keywords import FlagsNeeded

if TYPE_CHECKING:
    import numpy as np
    import xarray as xr

InputPaths = Annotated[
    list[Path],
    typer.Argument(
        metavar="INPUT", help="Forecasts: NetCDF, Zarr, GRIB or tables; files or folders."
    ),
]


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Reading the input")


@dataclass(frozen=True)
class ReaderFlags:
    """The keywords of `read_archive` as flags. Each field is named as its flag is."""

    obs: Annotated[
        list[Path] | None,
        _flag("--obs", "FILE", "Observations in a file of their own. Repeatable."),
    ] = None
    variable: Annotated[
        str | None, _flag("--variable", "NAME", "The variable or column that holds the forecasts.")
    ] = None
    obs_variable: Annotated[
        str | None, _flag("--obs-variable", "NAME", "The one that holds the observations.")
    ] = None
    predictor: Annotated[
        list[str] | None,
        _flag("--predictor", "NAME", "Another column or variable to learn from. Repeatable."),
    ] = None
    at: Annotated[
        list[str] | None,
        _flag("--at", "LAT,LON", "Take a grid's nearest point; also NAME=LAT,LON. Repeatable."),
    ] = None
    column: Annotated[
        list[str] | None,
        _flag(
            "--column",
            "ROLE=NAME",
            "The column or dimension for init, valid, lead, leads, member, members, location, "
            "forecast, observed, best_guess, control, latitude, longitude, timezone, units or "
            "quality. Join the parts of a time with +, as in valid=day+hour. Repeatable.",
        ),
    ] = None
    units: Annotated[
        str | None, _flag("--units", "UNIT", "The forecasts' unit, if unlabelled or mislabelled.")
    ] = None
    obs_units: Annotated[str | None, _flag("--obs-units", "UNIT", "The observations' unit.")] = None
    to_units: Annotated[str | None, _flag("--to-units", "UNIT", "Convert all values to this.")] = (
        None
    )
    lead: Annotated[
        float | None, _flag("--lead", "HOURS", "The lead of forecasts that state none.")
    ] = None
    lead_units: Annotated[
        str | None, _flag("--lead-units", "UNIT", "The unit of bare leads, if not hours.")
    ] = None
    timezone: Annotated[
        str | None, _flag("--timezone", "ZONE", "The zone of tables' times, if not UTC.")
    ] = None
    obs_timezone: Annotated[
        str | None, _flag("--obs-timezone", "ZONE", "The zone of the times in --obs.")
    ] = None
    obs_tolerance: Annotated[
        float | None,
        _flag("--obs-tolerance", "MINUTES", "How far from the valid time an observation may be."),
    ] = None
    date_order: Annotated[
        str | None, _flag("--date-order", "ORDER", "dmy, mdy or ymd, for dates like 01/02/2024.")
    ] = None
    decimal: Annotated[
        str | None, _flag("--decimal", "MARK", "The decimal mark, for numbers like 1,234.")
    ] = None
    encoding: Annotated[
        str | None, _flag("--encoding", "NAME", "The encoding of tables, such as cp1250.")
    ] = None
    missing: Annotated[
        list[str] | None,
        _flag("--missing", "CODE", "A number or text that means missing. Repeatable."),
    ] = None
    trace: Annotated[
        list[str] | None, _flag("--trace", "CODE", "A number or text to read as 0. Repeatable.")
    ] = None
    keep_flags: Annotated[
        list[str] | None, _flag("--keep-flags", "FLAGS", "The quality flags to keep, as A,P.")
    ] = None
    scale: Annotated[
        float | None, _flag("--scale", "FACTOR", "Multiply the forecasts by this.")
    ] = None
    obs_scale: Annotated[
        float | None, _flag("--obs-scale", "FACTOR", "Multiply the observations by this.")
    ] = None
    obs_shift: Annotated[
        str | None, _flag("--obs-shift", "TIME", "Add to the observations' times: -6h, 1d or 1mo.")
    ] = None
    ignore: Annotated[
        list[str] | None,
        _flag("--ignore", "NAME", "A column, variable or attribute to leave unread. Repeatable."),
    ] = None
    quantity: Annotated[
        str | None, _flag("--quantity", "NAME", "What all values are of, whatever their names.")
    ] = None
    window: Annotated[
        str | None,
        _flag("--window", "TIME", "What each total covers: start, step, 6h, resets:6h or none."),
    ] = None
    obs_window: Annotated[
        str | None,
        _flag("--obs-window", "TIME", "What each observation covers: 24h before, or +24h after."),
    ] = None
    to_window: Annotated[
        str | None, _flag("--to-window", "TIME", "Bring totals to this, as 24h, or keep them.")
    ] = None
    init: Annotated[
        str | None, _flag("--init", "TIME", "The start of a forecast that states none, or first.")
    ] = None
    each_file: Annotated[
        str | None, _flag("--each-file", "ROLE", "Each file is one member, or one location.")
    ] = None
    sheet: Annotated[
        str | None, _flag("--sheet", "NAME", "The forecasts' sheet of a workbook.")
    ] = None
    obs_sheet: Annotated[str | None, _flag("--obs-sheet", "NAME", "The sheet of --obs.")] = None


class ReadingCommand(TyperCommand):
    """A command that also takes the `ReaderFlags`, and finds their values in `context.obj`."""

    def __init__(self, name: str | None, *, params: list[Any], **settings: Any) -> None:
        template = typer.Typer(add_completion=False)
        template.command()(ReaderFlags)
        self._reader: Any = typer.main.get_command(template)
        super().__init__(name, params=[*params, *self._reader.params], **settings)

    def parse_args(self, ctx: Any, args: list[str]) -> Any:
        """Parse the command's arguments, and remember them as they were typed."""
        ctx.meta["typed"] = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        """Move the reader flags from the command's arguments to `ctx.obj`, and run the command."""
        values = {option.name: ctx.params.pop(option.name) for option in self._reader.params}
        ctx.obj = self._reader.callback(**values)
        try:
            return super().invoke(ctx)
        except FlagsNeeded as error:
            typed = ctx.meta["typed"]
            end = typed.index("--") if "--" in typed else len(typed)
            words = shlex.join([*typed[:end], *error.flags, *typed[end:]])
            raise InputError(f"{error}\n  {ctx.command_path} {words}") from error


@dataclass(frozen=True)
class Inputs:
    """The forecasts that a command was given, with the flags for reading them."""

    paths: list[Path]
    flags: ReaderFlags

    @property
    def files(self) -> list[Path]:
        """Every file that `read` opens, with folders and patterns expanded and `--obs` included."""
        from bestmember.readers.sources import files_read

        return files_read([*self.paths, *(self.flags.obs or ())])

    def read(
        self,
        *,
        print_guesses: bool = True,
        models: Sequence[Path] = (),
        earlier_starts: "Callable[[np.ndarray], np.ndarray] | None" = None,
    ) -> "xr.Dataset":
        """Read the files as one archive, and print a note for each guess that the reader made.

        `models` are the paths of fitted models. Their predictors are read too, if they are there.
        `earlier_starts` is as for `read_archive`.
        """
        from bestmember.readers.reading import read_archive

        keywords = self._given_flags()
        columns = dict(map(_split_role_and_name, keywords.pop("column", ())))
        keywords["predictors"] = keywords.pop("predictor", ())
        keywords["optional_predictors"] = [name for path in models for name in _predictors_of(path)]
        # A station's name must not be lost to a terminal that cannot show it.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        archive = read_archive(
            self.paths, columns=columns, earlier_starts=earlier_starts, **keywords
        )
        if print_guesses:
            for guess in archive.encoding["guesses"]:
                print(f"Note: {guess}", file=sys.stderr)
        return archive

    def without_observations(self) -> "Inputs":
        """Return the same forecasts, with no `--obs` and none of the flags for observations."""
        unset: dict[str, Any] = {name: None for name in vars(self.flags) if name.startswith("obs")}
        columns = [
            text for text in self.flags.column or () if _split_role_and_name(text)[0] != "observed"
        ]
        return replace(self, flags=replace(self.flags, column=columns or None, **unset))

    def to_morning_arguments(self, *, observed: bool) -> Iterator[str]:
        """Yield the arguments with which `dress` reads a new day's files, laid out as these are.

        The forecast is called `today` and, if `observed`, the observations `observations`.
        """
        first, obs = self.paths[0], (self.flags.obs or [Path("observations.csv")])[0]
        yield "today" if self.flags.each_file else f"today{first.suffix}"
        if observed:
            yield from ("--obs", f"observations{obs.suffix}")
        own = self if observed else self.without_observations()
        for name, given in own._given_flags().items():
            # A model knows its predictors, and a start that is given is that of an old run.
            if name not in ("obs", "predictor") and (name != "init" or given == "first"):
                for value in given if isinstance(given, list) else [given]:
                    yield from (f"--{name.replace('_', '-')}", str(value))

    def _given_flags(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self.flags).items() if value is not None}


def _predictors_of(path: Path) -> list[str]:
    from bestmember.storage.files import open_netcdf

    with open_netcdf(path) as model:
        return list(json.loads(model.attrs.get("predictor_units", "{}")))


def _split_role_and_name(text: str) -> tuple[str, str]:
    role, _, name = text.partition("=")
    if not name:
        raise InputError(f"--column {text} should be ROLE=NAME, as in --column init=issued.")
    return role.strip().lower().replace("-", "_"), name
