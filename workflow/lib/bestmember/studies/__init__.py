"""What is particular to each study: its source of forecasts and its claims."""
