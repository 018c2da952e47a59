"""Read and validate the config. Each study's keys are the typed fields of a `Section`."""
