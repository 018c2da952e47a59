"""A dynamical system with its variables measured in other units."""

from dataclasses import dataclass

from bestmember.dynamics.system import States, System


@dataclass(frozen=True, eq=False)
class Rescaled:
    """A system whose variables are those of another system, each divided by a scale.

    Euclidean distances between the new states are weighted distances between the old ones. This is
    how a different norm is chosen for singular vectors and the like.

    Parameters
    ----------
    system
        The original system.
    scale
        The new unit of each variable, of shape `(dimension,)`.
    """

    system: System
    scale: States

    @property
    def dimension(self) -> int:
        """The number of variables in a state."""
        return self.system.dimension

    def run(self, states: States, interval: float, samples: int) -> States:
        """Integrate states `(..., dimension)` into trajectories `(..., samples + 1, dimension)`.

        Both are in the new units. Successive samples lie `interval` apart.
        """
        return self.system.run(states * self.scale, interval, samples) / self.scale
