"""What an archive of forecasts is: its layout, periods, calendars, quantities and windows.

An *archive* is an xarray Dataset of ensemble forecasts, usually with the observations that verify
them. Start at `layout.py`.
"""
