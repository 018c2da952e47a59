"""The settings of a fit. A model stores them, so that dressing uses the same ones."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from bestmember.errors import InputError
from bestmember.util.text import format_list

Omega = Literal["spread", "climatology"]

_CHOICES = {
    "omega": ("spread", "climatology"),
    "match": ("error", "total"),
    "rank_weights": ("beta", "empirical"),
}
_ADDED_LATER = ("upper_bound", "obs_delay", "predictors")


@dataclass(frozen=True)
class Options:
    """The method's name and every keyword of `fit`. Impossible values raise `InputError`."""

    method: str = "best-member"
    #: Use only the first so many members.
    members: int | None = None
    #: What scales each lead in the search: the ensemble's spread, or all forecasts' variation.
    omega: Omega = "spread"
    #: The first and last lead on which best members are found. By default, all after lead 0.
    search_leads: tuple[float, float] | None = None
    #: Dimensions, such as `location`, across which one best member is found.
    across: tuple[str, ...] = ()
    #: Subtract the mean error of the training period from every forecast first.
    remove_bias: bool = False
    #: Draw errors only from training starts within so many days of the same date of the year.
    season_days: float | None = None
    #: Raise dressed values below this to it, as for rain or wind.
    lower_bound: float | None = None
    #: The variance that `wang-bishop` and `fortin-favre` match: the ensemble mean's squared
    #: `error`, once its bias is removed, or as in their papers the `total` variance.
    match: Literal["error", "total"] = "error"
    #: The weights of `fortin-favre`: tuned `beta` weights, or how often each rank was best.
    rank_weights: Literal["beta", "empirical"] = "beta"
    #: Each member's model, or `each` if no two members share one.
    groups: tuple[str, ...] | str | None = None
    #: Lower dressed values above this to it, as for cloud cover or a turbine's power.
    upper_bound: float | None = None
    #: How long after its valid time an observation arrives, in the unit of the leads.
    obs_delay: float = 0.0
    #: The other forecast variables to learn from. `None` means all that the archive carries.
    predictors: tuple[str, ...] | None = None
    #: A plug-in's own options: its `OPTIONS`, with any values that the user gave in their place.
    own: Mapping[str, Any] = field(default_factory=dict, hash=False, kw_only=True)

    def __post_init__(self) -> None:
        if self.groups is not None and self.groups != "each":
            labels = self.groups.split(",") if isinstance(self.groups, str) else self.groups
            object.__setattr__(self, "groups", tuple(str(label).strip() for label in labels))
        across = (self.across,) if isinstance(self.across, str) else tuple(self.across)
        object.__setattr__(self, "across", across)
        if self.predictors is not None:
            names = [self.predictors] if isinstance(self.predictors, str) else self.predictors
            object.__setattr__(self, "predictors", tuple(dict.fromkeys(map(str, names))))
        if self.search_leads is not None:
            object.__setattr__(self, "search_leads", tuple(map(float, self.search_leads)))
        for name, (one, other) in _CHOICES.items():
            if getattr(self, name) not in (one, other):
                raise InputError(f"`{name}` is `{one}` or `{other}`, not `{getattr(self, name)}`.")
        if self.members is not None and self.members < 1:
            raise InputError(f"`members` must be at least 1, not {self.members}.")
        if self.season_days is not None and not self.season_days > 0:
            raise InputError(f"A season must be longer than 0 days, not {self.season_days}.")
        for side, bound in (("lower", self.lower_bound), ("upper", self.upper_bound)):
            if bound is not None and math.isnan(bound):
                raise InputError(f"The {side} bound must be a number, not {bound}.")
        if not self.bounds[0] < self.bounds[1]:
            raise InputError(
                f"The upper bound, {self.upper_bound:g}, must be above the lower, "
                f"{self.lower_bound:g}."
            )
        if not 0 <= self.obs_delay < math.inf:
            raise InputError(f"The observations' delay must be 0 or more, not {self.obs_delay}.")

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the greatest possible value, which are infinite where none is set."""
        low, high = self.lower_bound, self.upper_bound
        return -math.inf if low is None else low, math.inf if high is None else high

    @classmethod
    def from_keywords(cls, **keywords: Any) -> "Options":
        """Build options from a user's values, such as a list or a string in place of a tuple."""
        return cls(**keywords)

    def to_json(self) -> str:
        """Write the options as the JSON text that a model stores in its attribute `options`."""
        # The first release refuses keys that it does not know, so newer ones go in only if set.
        unused = [key for key in _ADDED_LATER if getattr(self, key) == getattr(Options, key)]
        unused.append("own")  # a model stores those in an attribute of their own
        chosen = {key: value for key, value in asdict(self).items() if key not in unused}
        return json.dumps(chosen, default=lambda number: number.item())

    @classmethod
    def from_json(cls, text: str) -> "Options":
        """Read the options that a model stores in its attribute `options`.

        Raises
        ------
        InputError
            If the text is damaged, or holds an option or a choice from a newer release.
        """
        try:
            stored = dict(json.loads(text))
            unknown = [f"`{key}`" for key in stored if key not in cls.__dataclass_fields__] + [
                f"`{key}={stored[key]}`"
                for key, choices in _CHOICES.items()
                if stored.get(key, choices[0]) not in choices
            ]
            if not unknown:
                return cls(**stored)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"The model is damaged: its options cannot be read ({error}). Fit it again."
            ) from None
        raise InputError(
            f"The model was fitted by a newer release, with the option {format_list(unknown)}, "
            "which this one does not know. Upgrade bestmember, or fit the model again."
        )
