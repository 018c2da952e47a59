"""The earlier home of four names now in `bootstrap.py`, kept so that imports still work."""

from bestmember.verification.bootstrap import Resampler, in_blocks, ranged, where_sound

__all__ = ["Resampler", "in_blocks", "ranged", "where_sound"]
