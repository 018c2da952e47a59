"""The systems that the config's section `systems` can name without a plug-in."""

from collections.abc import Callable

from bestmember.dynamics.lorenz63 import Lorenz63
from bestmember.dynamics.lorenz95 import Lorenz95, Lorenz95Model
from bestmember.dynamics.lorenz96 import Lorenz96
from bestmember.dynamics.moore_spiegel import MooreSpiegel
from bestmember.dynamics.system import System

#: The class of each system's truth, and that of its forecast model.
BUILT_IN: dict[str, tuple[Callable[..., System], Callable[..., System]]] = {
    "lorenz63": (Lorenz63, Lorenz63),
    "moore_spiegel": (MooreSpiegel, MooreSpiegel),
    "lorenz96": (Lorenz96, Lorenz96),
    "two_scale": (Lorenz95, Lorenz95Model),
}
