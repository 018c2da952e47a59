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
  closure_samples: 100

sensitivity:
  single_runs: 2

stand_ins:
  spread_fraction: [1.0]
  model_error: [0.9]
  readings_interval: [0.3]
  imperfect_r: [32.0]
  fit_cases: 120

resolution:
  truth_points: 240
  eps_points: 60
  heps_points: 90
  members: 7
  sweep_correlations: [0.5]
  sweep_ratios: [1.0, 1.5]
  training_cases: 40
  test_cases: 117
  bootstrap_resamples: 20
  bootstrap_block: 10
  cost_points: [60, 120]
  cost_members: [1, 2, 8]
  cost_cases: 30
  hybrid_size: 32

stations:
  replicates: 2
  truth_points: 240
  best_guess_points: 120
  ensemble_points: 60
  members: 7
  biases: [1.0, -0.5]
  noises: [2.0, 1.0]
  training: ["1999-10-01", "2000-01-01"]
  last_start: "2000-02-15"
  bootstrap_resamples: 20

rank_dressing:
  replicates: 2
  ensemble_sizes: [3, 8]
  half_width_steps: 2
  training_cases: 2000
  test_cases: 2000
  draws: 10

league:
  most_leads: 3
  bootstrap_resamples: 50

perturbations:
  replicates: 2
  spectra: { trajectories: 4, duration: 50.0 }
  perfect: { cases: 12, cell: 0.2, largest_size: 16, reference_size: 16, search_time: 10000.0 }
  atmosphere: { cases: 2, points: 60, forecast_hours: 72, breeding_hours: 48, sizes: [9, 51] }
  readings: { length: 1200 }
  series: { training: 800, centres: 50, shadows: 3, window: 24 }
  laser: { training: 2000, centres: 100, shadows: 4, window: 24 }
  assimilation: { cases: 2, steps: 12 }
  bootstrap_resamples: 20
