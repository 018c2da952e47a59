"""Enter a user's own methods in the league of `evaluate`, and say how they did."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from bestmember.chain.contest import REFERENCE, fit_entrant, ignore_input_warnings
from bestmember.chain.lookahead import require_no_lookahead
from bestmember.dressing.options import Options
from bestmember.errors import InputError
from bestmember.pipeline.plugin_params import list_usual_league
from bestmember.plugins.methods import add_plugin, complete_options, find_method, find_method_plugin

#: Each method's own options, by the method's name.
Entrants = dict[str, dict[str, Any]]


def read_entrants(
    methods: Sequence[str | Path] | str | Path, options: Mapping[str, Any], *, league: bool
) -> Entrants:
    """Load the methods that `evaluate` was given as files or names, and share out their options.

    An option goes to each method that has it. Raises `InputError` if none does, if a method is
    unknown, or if there is no league to enter.
    """
    methods = [methods] if isinstance(methods, str | Path) else methods
    if methods and not league:
        raise InputError("A method of your own is judged in the league, so leave the league on.")
    entrants: Entrants = {}
    for method in map(str, methods):
        find_method(name := add_plugin(method) if method.endswith(".py") else method.lower())
        offered = complete_options(Options(name)).own
        own = {key: value for key, value in options.items() if key in offered}
        entrants[name] = {key: complete_options(Options(name, own=own)).own[key] for key in own}
    for key in (key for key in options if not any(key in own for own in entrants.values())):
        if not entrants:
            raise InputError(f"The option `{key}` needs a method of your own. Give --plugin.")
        complete_options(Options(next(iter(entrants)), own={key: None}))  # raises, with the choices
    return entrants


def configure_entrants(entrants: Entrants) -> dict[str, Any]:
    """Return the config's settings that add these methods to the league."""
    if not entrants:
        return {}
    plugins = filter(None, map(find_method_plugin, entrants))
    return {
        "plugins": [str(plugin.path) for plugin in plugins if not plugin.is_installed],
        "method_options": {name: own for name, own in entrants.items() if own},
        "league": {"methods": [*list_usual_league(), *entrants]},
    }


def rehearse_entrants(
    entrants: Entrants, past: xr.Dataset, later: xr.Dataset, **options: Any
) -> None:
    """Fit and apply each plug-in to a small archive, so that a fault shows before the study runs.

    `options` are the keywords of `fit` that every method of the league gets.
    """
    for name in filter(find_method_plugin, entrants):
        if find_method(name).suits("best_guess" in past, Options(**options)):
            with ignore_input_warnings():
                require_no_lookahead(later, fit_entrant(past, name, own=entrants[name], **options))


def describe_entrants(entrants: Entrants, rows: Sequence[Mapping[str, str]]) -> Iterator[str]:
    """Yield a line about each method's place, given the rows of `league.csv`, the best first."""
    places = {row["method"]: place for place, row in enumerate(rows)}
    for name in entrants:
        if name not in places:
            yield f"- {name} could not enter the league, since the forecasts have no best guess."
            continue
        row = rows[places[name]]
        crps, gain, low, high = (
            float(row[key] or "nan") for key in ("crps", "gain_over_emos_percent", "low", "high")
        )
        yield (
            f"- {name} is number {places[name] + 1} of {len(rows)} there, with a CRPS of "
            f"{crps:.3g}. Its gain over {REFERENCE} is {gain:+.1f}% (95% range {low:+.1f}% to "
            f"{high:+.1f}%)."
        )
