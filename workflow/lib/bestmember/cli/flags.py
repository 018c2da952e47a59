"""The flags that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from bestmember.errors import InputError


def flag(name: str, metavar: str, text: str) -> typer.models.OptionInfo:
    """Declare a flag that takes a value. `name` may hold several spellings, as `--output -o`."""
    return typer.Option(*name.split(), metavar=metavar, help=text)


def switch(name: str, text: str) -> typer.models.OptionInfo:
    """Declare a flag that takes no value, with `text` as its help."""
    return typer.Option(name, help=text)


From = Annotated[str | None, flag("--from", "DATE", "Use starts from then on; or `latest`.")]
Until = Annotated[str | None, flag("--until", "DATE", "Use forecasts that start before then.")]
Seed = Annotated[int, typer.Option("--seed", min=0, metavar="N", help="The seed of all draws.")]
AnySize = Annotated[bool, switch("--any-size", "Accept a larger ensemble than the model's.")]
BinWidth = Annotated[float, flag("--bin-width", "W", "The width of the scores' bins.")]
Size = Annotated[str, flag("--size", "N|exact", "Hybrid members, or exact for no sampling.")]
Below = Annotated[bool, switch("--below", "The event is a value below the threshold.")]
Threshold = Annotated[
    float | None, flag("--threshold", "VALUE", "Also score the event of a value above this.")
]
CostLoss = Annotated[
    list[str] | None,
    flag("--cost-loss", "RATIO", "The event forecast's value to a user with this C/L. Repeatable."),
]
RemoveBias = Annotated[bool, switch("--remove-bias", "Subtract the mean error first.")]
SeasonDays = Annotated[
    float | None, flag("--season-days", "DAYS", "Draw errors only this near the time of year.")
]
Across = Annotated[
    list[str] | None,
    flag("--across", "DIM", "Find best members across location or variable too. Repeatable."),
]
LowerBound = Annotated[
    float | None, flag("--lower-bound", "VALUE", "The least possible value, as 0 for rain.")
]
UpperBound = Annotated[
    float | None, flag("--upper-bound", "VALUE", "The greatest possible value, as 100 for cloud.")
]
ObsDelay = Annotated[
    float, flag("--obs-delay", "HOURS", "How late observations arrive, for the method calibrated.")
]
Groups = Annotated[
    str | None,
    flag("--groups", "each|A,A,B", "Each member's model, for distinguishable, bma and calibrated."),
]
Scheduler = Annotated[
    str | None, flag("--scheduler", "ADDRESS", "Run the blocks on this dask.distributed cluster.")
]


def parse_size(text: str) -> int | Literal["exact"]:
    """Parse the value of `--size`, which is a number of hybrid members or the word `exact`."""
    if text.lower() == "exact":
        return "exact"
    if not text.isdecimal():
        raise InputError(f"--size is a whole number or `exact`, not {text}.")
    return int(text)


def parse_numbers(texts: list[str] | None, name: str) -> list[float]:
    """Parse the numbers given to the flag `name`, which may be repeated or hold commas."""
    try:
        return [float(part) for text in texts or () for part in text.split(",")]
    except ValueError:
        raise InputError(f"{name} takes numbers, as in {name} 0.1,0.5; got {texts}.") from None


def require_suffix(output: Path, *suffixes: str) -> None:
    """Raise `InputError` unless the name of `output` ends in one of the suffixes."""
    if output.suffix.lower() not in suffixes:
        raise InputError(f"The name of the output must end in {' or '.join(suffixes)}: {output}.")
