"""What an archive of forecasts is: its layout, periods, calendars, units and windows."""
