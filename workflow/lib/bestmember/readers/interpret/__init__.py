"""The readers' second stage: working out what the contents of each file mean.

Start at `interpret.interpret_inputs`, which returns a list of `piece.Piece`. The modules `array_*`
handle NetCDF, Zarr and xarray objects, `table_*` handle tables, and `grib_messages` handles GRIB.
The rest are shared: dates, leads, numbers, units, members and positions.
"""
