"""Download the public data sets, and load them as archives."""
