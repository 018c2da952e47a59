"""Reading users' files into an archive. Start at `reading.read_archive`.

An input passes once through three stages. `formats` turns bytes into tables or labelled arrays.
`interpret` works out what those mean, and makes *pieces*: labelled arrays whose role is known.
`assembly` joins the pieces into an archive, and matches the observations to the forecasts.

A *role* is the part that a column, dimension or variable plays, such as `init`, `member` or
`observed`. Every stage takes the user's `ReaderOptions`, and a `ReadLog` in which it explains its
choices.
"""
