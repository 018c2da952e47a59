"""Best-member dressing of ensemble forecasts."""
