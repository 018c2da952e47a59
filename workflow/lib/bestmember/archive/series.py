"""The names under which methods written for earlier releases import `blocks/block.py`."""

from bestmember.blocks.block import Block as Series
from bestmember.blocks.block import Fields

__all__ = ["Fields", "Series"]
