"""Python runs this as each job starts, before the script's imports. See `launch.py`."""

from bestmember.startup import lighten_imports

lighten_imports()
