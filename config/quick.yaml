# Every study shrunk, for tests and first trials:  ./run --configfile config/quick.yaml
# Its results are too noisy to say anything about the papers.

lorenz95:
  replicates: 2
  spin_up: 10.0
  ensemble_sizes: [1, 4]
  training_forecasts: 60
  validation_forecasts: 60
  hybrid_size: 64
  bootstrap_resamples: 10
  appendix_trials: 20
