"""The truth, its forecasts, and what is measured on them beyond the chain."""
