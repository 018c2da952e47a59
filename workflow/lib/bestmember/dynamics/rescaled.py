"""Any system in other units, which is how a norm other than the Euclidean one is chosen."""

from dataclasses import dataclass

from bestmember.dynamics.system import States, System


@dataclass(frozen=True, eq=False)
class Rescaled:
    """`system` with each variable measured in units of its entry in `scale`."""

    system: System
    scale: States

    @property
    def dimension(self) -> int:
        """The number of variables in a state."""
        return self.system.dimension

    def run(self, states: States, interval: float, samples: int) -> States:
        """Trajectories `(..., samples + 1, dimension)`, in the new units."""
        return self.system.run(states * self.scale, interval, samples) / self.scale
