"""Small helpers that know nothing of forecasts: averages, seeds, threads, text and progress."""
