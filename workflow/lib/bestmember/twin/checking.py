"""Catch a system that blows up or breaks the interface `System`, and say what to change."""

from dataclasses import dataclass

import numpy as np

from bestmember.dynamics.system import States, System
from bestmember.errors import InputError

# A state beyond this size is on its way to infinity, and its square would overflow an archive.
_LARGEST = 1e15
_LAST_AXIS = (
    "The variables lie on the last axis, so write `x[..., 0]` for the first of them, and give "
    "`axis=-1` to functions such as `np.roll`, `np.sum` and `np.stack`."
)


@dataclass(frozen=True)
class CheckedSystem:
    """A system whose every trajectory is checked. It is itself a `System`.

    The wrapped system is only ever handed a copy of the states, of shape `(rows, dimension)`.
    """

    system: System
    #: What a message calls the system, such as "The truth of rossler.py".
    label: str
    #: What to change if the system blows up, in whole sentences.
    advice: str

    def __post_init__(self) -> None:
        dimension = getattr(self.system, "dimension", None)
        has_dimension = isinstance(dimension, int | np.integer) and dimension > 0
        if not (has_dimension and callable(getattr(self.system, "run", None))):
            raise InputError(
                f"{self.label} is not a system, but of type `{type(self.system).__name__}`. A "
                "system has a whole number `dimension` and a method `run(states, interval, "
                "samples)`, as `ODE(tendency, dimension, step)` does."
            )

    @property
    def dimension(self) -> int:
        """The number of variables in a state."""
        return int(self.system.dimension)

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate as `System.run` does. Raise `InputError` for a wrong shape or a blow-up."""
        paths = self.run_unbounded(states, interval, samples)
        if not -_LARGEST < paths.min() <= paths.max() < _LARGEST:
            raise self.explain_blow_up("it did not stay finite")
        return paths

    def explain_blow_up(self, evidence: str) -> InputError:
        """Return the error that says that the system blew up, how that showed, and what to do."""
        return InputError(f"{self.label} blew up: {evidence}. {self.advice}")

    def run_unbounded(self, states: States, interval: float, samples: int) -> States:
        """Integrate as `run` does, but leave it to the caller to look for a blow-up."""
        starts = np.array(states, dtype=np.float64).reshape(-1, self.dimension)
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                paths = np.asarray(self.system.run(starts, interval, samples))
        except InputError as error:
            raise InputError(f"{self.label}: {error}") from None
        expected = (len(starts), samples + 1, self.dimension)
        if paths.shape != expected or paths.dtype.kind not in "fiu":
            raise InputError(
                f"{self.label}: `run` returned {paths.dtype} values of shape {paths.shape}, where "
                f"real numbers of shape {expected} were expected. That is (rows, samples + 1, "
                "`dimension`), since each trajectory begins with its start."
            )
        return paths.reshape(*np.shape(states)[:-1], *expected[1:])

    def probe(self, starts: States, interval: float) -> None:
        """Raise `InputError` for the faults that would otherwise give wrong results in silence.

        A few `starts`, of shape `(rows, dimension)`, are integrated for one `interval`: together,
        together again, and the last one alone.
        """
        try:
            together, again = (self.run(starts, interval, 1) for _ in range(2))
        except (ValueError, IndexError, TypeError) as error:
            if not isinstance(error, InputError):
                error.add_note(f"It was given {len(starts)} states at once. {_LAST_AXIS}")
            raise
        size = np.abs(together).max()

        def differ(first: States, second: States) -> bool:
            return not np.allclose(first, second, rtol=0, atol=1e-5 * size)

        if differ(together[:, 0], starts):
            raise InputError(f"{self.label}: each trajectory of `run` must begin with its start.")
        if differ(together, again):
            raise InputError(
                f"{self.label} gives another trajectory each time. A system must be deterministic, "
                "so that its results can be made again."
            )
        if differ(together[-1], self.run(starts[-1], interval, 1)):
            raise InputError(
                f"{self.label} mixes up the states that it integrates together. {_LAST_AXIS}"
            )
