"""Say when a study's settings are no longer a fair test of its paper."""

from collections.abc import Collection

from bestmember.config.changes import find_changes_from_defaults, format_value
from bestmember.config.layers import flatten
from bestmember.config.section import Section

# The report lists every setting that is not the default, so a caveat can stay short.
_KEYS_NAMED = 2


def describe_caveat(study: str, section: Section, only: Collection[str] | None = None) -> str:
    """Return what a reader of a study's verdicts must be told about its settings, or "" if nothing.

    Parameters
    ----------
    study
        The name of the study's section of the config, such as "lorenz95".
    section
        That section. Its `stated_keys` must have their defaults, which are the paper's values, and
        the keys of its `least_sizes` must reach those sizes.
    only
        The keys to look at, if the claims rest on only a part of the section.
    """
    settings = section.model_dump(mode="json")
    values = {key: value for key, value in flatten(settings) if only is None or key in only}
    defaults = {change.key: change.old for change in find_changes_from_defaults({study: settings})}
    changed = [
        _describe_change(f"{study}.{key}", values[key], defaults[f"{study}.{key}"])
        for key in section.stated_keys
        if key in values and f"{study}.{key}" in defaults
    ]
    small = [
        f"{study}.{key} is {format_value(values[key])}, below {format_value(least)}"
        for key, least in section.least_sizes.items()
        if key in values and values[key] < least
    ]
    parts = {"Not the paper's settings": changed, "Too small to judge the paper": small}
    return " ".join(f"{title}: {_join_first(items)}." for title, items in parts.items() if items)


def _describe_change(key: str, value: object, stated: object) -> str:
    if isinstance(value, list):
        return f"{key} is changed"
    return f"{key} is {format_value(value)}, not {format_value(stated)}"


def _join_first(items: list[str]) -> str:
    more = [f"and {len(items) - _KEYS_NAMED} more"] if len(items) > _KEYS_NAMED else []
    return "; ".join([*items[:_KEYS_NAMED], *more])
