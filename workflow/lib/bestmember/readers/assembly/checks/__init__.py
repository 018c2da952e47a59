"""Checks of a reading against the data: a forecast usually resembles its own observation most.

Each check looks for one kind of misreading under which the forecasts and observations would match
clearly better than they do. It warns and names the flag that would mend it, and changes nothing.
`docs/formats.md` gives how often each check fires on real archives.
"""
