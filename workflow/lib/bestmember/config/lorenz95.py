"""The `lorenz95` section. `config/config.yaml` says what each key means."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from bestmember.config.section import Count, KeyProblem, Positive, require_multiple
from bestmember.config.twin import TwinExperiment


class Lorenz95(TwinExperiment):
    """The settings of the Lorenz-95 study: those of any twin experiment, and of its two systems."""

    stated_keys = (
        *("forcing", "b", "c", "slow_variables", "fast_per_slow", "sampling_interval"),
        *("closure", "alpha", "beta", "observation_noise", "ensemble_sizes", "best_guess"),
        *("perturbations", "longest_lead", "training_forecasts", "validation_forecasts"),
        *("method", "hybrid_size", "bin_width", "bootstrap_resamples"),
    )
    least_sizes: ClassVar[dict[str, int]] = {"replicates": 4, "appendix_trials": 100}
    # The paper's numbers are for X1 at lead 2, so these two are no settings here.
    compared_lead: ClassVar[float] = 2.0
    scored_variable: ClassVar[int] = 1

    forcing: float
    b: Positive
    c: Positive
    slow_variables: Annotated[int, Field(ge=4)]
    fast_per_slow: Count
    fast_rings: Literal["one", "separate"]
    truth_step: Positive
    closure: Literal["printed", "refitted"]
    alpha: float
    beta: float
    closure_samples: Annotated[int, Field(ge=10, le=100_000)]
    model_step: Positive
    bin_width: Annotated[float, Field(ge=0.05)]
    appendix_trials: Count

    @model_validator(mode="after")
    def _check_own_keys(self) -> Self:
        for step in ("truth_step", "model_step"):
            require_multiple(self, "sampling_interval", of=step)
            if self.sampling_interval / getattr(self, step) > 10_001:
                raise KeyProblem(step, "too small: at most 10,000 fit in one `sampling_interval`")
        if self.longest_lead < 2:
            raise KeyProblem("longest_lead", "must reach 2.0, where the paper compares its scores")
        if abs(round(2 / self.sampling_interval) * self.sampling_interval - 2) > 1e-9:
            raise KeyProblem("sampling_interval", "must divide 2.0, where scores are compared")
        # A default scenario searches on 8 variables, which on a smaller ring means all of them.
        most = {
            "subspace_dimension": self.slow_variables,
            "search_variables": max(self.slow_variables, 8),
        }
        for key, limit in most.items():
            if getattr(self, key) > limit:
                raise KeyProblem(key, f"must be at most `slow_variables` ({self.slow_variables})")
        return self

    def _arrays(self) -> Iterator[dict[str, float]]:
        yield from super()._arrays()
        yield {"replicates": self.replicates, "appendix_trials": 1000 * self.appendix_trials}
        yield {
            "replicates": self.replicates,
            "training_forecasts": self.training_forecasts,
            "start_spacing": self.start_spacing / self.sampling_interval,
            "slow_variables": self.slow_variables,
            "fast_per_slow": 1 + self.fast_per_slow,
        }

    @property
    def two_scale_system(self) -> dict[str, Any]:
        """The keywords of `dynamics.lorenz95.Lorenz95`, the truth, except for `fast_rings`."""
        keys = {"forcing", "b", "c", "slow_variables", "fast_per_slow"}
        return {**self.model_dump(include=keys), "step": self.truth_step}

    @property
    def forecast_model(self) -> dict[str, Any]:
        """The keywords of `dynamics.lorenz95.Lorenz95Model`, with the printed closure."""
        keys = {"forcing", "alpha", "beta", "slow_variables"}
        return {**self.model_dump(include=keys), "step": self.model_step}
