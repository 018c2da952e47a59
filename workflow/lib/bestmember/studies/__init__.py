"""One folder for each study, with its `experiment`, `claims`, `figures` and any `tables`."""
