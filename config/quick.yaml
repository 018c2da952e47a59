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

resolution:
  truth_points: 240
  members: 7
  training_cases: 40
  test_cases: 117
  bootstrap_resamples: 20
  bootstrap_block: 10
  cost_points: [60, 120]
  cost_members: [1, 2, 8]
  cost_cases: 30
  hybrid_size: 32
