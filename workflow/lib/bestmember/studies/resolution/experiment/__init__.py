"""The prediction systems, their forecasts and their scores."""
