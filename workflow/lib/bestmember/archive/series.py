"""Earlier names of `Block` and `Fields`, kept for methods that import them from here."""

from bestmember.blocks.block import Block as Series
from bestmember.blocks.block import Fields

__all__ = ["Fields", "Series"]
