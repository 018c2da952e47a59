# The papers' settings, and the choices made where they are silent (see docs/method.md).
# Change one for a run with:  ./run --config lorenz95.bin_width=1

seed: 0 # the root of every random stream

# Your own methods and systems (see docs/own-method.md and docs/own-system.md).
plugins: [] # Python files, by their paths from the config file that names them
method_options: {} # for each such method, values for its OPTIONS, as in {shifted: {shrink: 0.5}}

# Roulston and Smith, section 3. Times are in the model's own units.
lorenz95:
  replicates: 8 # independent repeats of the whole experiment; they give the claims' ranges
  # The truth, eqs. 2 and 3
  forcing: 8.0 # F, also in the forecast model
  b: 10.0 # ratio of the slow and fast amplitudes
  c: 10.0 # ratio of the slow and fast time scales
  slow_variables: 8 # the X; Lorenz's own system has 36, and needs `closure: refitted`
  fast_per_slow: 4 # the Y of each X; Lorenz's own has 10
  fast_rings: one # one: all fast variables form a ring; separate: a ring for each X
  truth_step: 0.005 # RK4 step
  spin_up: 50.0 # time discarded after a random start
  sampling_interval: 0.1 # between stored states, and between leads
  # The forecast model, eq. 4
  closure: printed # printed: alpha and beta below; refitted: the fit to the training period
  alpha: -0.1543 # slope of the closure
  beta: -0.1039 # intercept of the closure
  closure_samples: 1000 # short ones, of each size and kind of ring, that Fig. S2 fits it to
  model_step: 0.01 # RK4 step
  # The forecasts
  observation_noise: 0.2 # s.d. of the analysis error, and of the members' perturbations
  ensemble_sizes: [1, 2, 4, 8, 16, 32] # nested; 1 is the best guess, and is always included
  best_guess: analysis # analysis: the run from the analysis; perturbed: the first member
  perturbations: unconstrained # or singular, nightmare, lyapunov, bred, bred-difference
  subspace_dimension: 3 # for those: how many vectors the noise is projected onto
  optimisation_time: 0.4 # of singular and nightmare vectors
  history_time: 2.0 # of past analyses, for Lyapunov and bred vectors
  longest_lead: 4.0 # length of a forecast
  start_spacing: 1.0 # between successive forecasts; null: one from every stored state
  training_forecasts: 1000 # give the errors
  validation_forecasts: 1000 # later ones, which are scored
  # Best members, eq. 1
  omega: spread # spread: the ensemble's at that lead; climatology: s.d. of all forecasts
  search_leads: [0.1, 4.0] # first and last lead on which they are found
  search_variables: 1 # how many of the X they are found on; X1 alone is scored
  # Dressing and scores
  method: best-member # makes the hybrid ensembles; any other method, built in or your own
  hybrid_size: 512 # members after dressing, or `exact` for probabilities with no sampling
  bin_width: 2.0 # edges lie at its multiples
  probability_floor: null # least p in ignorance; null: 1 / (2 x hybrid_size), 1/1024 if exact
  bootstrap_resamples: 50 # for the standard errors in Figs. 7 and 8
  bootstrap_block: null # forecasts in a block; null: from the scores' autocorrelation
  appendix_trials: 500 # Monte Carlo trials for each point and replicate

# The same experiment on other systems, for `./run systems` (see docs/own-system.md).
systems: {}

# Roulston and Smith, section 4.
stations:
  # The study, also on the public data and in `bestmember evaluate`
  omega: spread # as in `lorenz95`
  remove_bias: false # subtract the training period's mean error first
  season_days: null # draw errors only from starts this near the time of year
  across: [] # [location] finds one best member for all stations
  lower_bound: null # the least possible value
  pitfall_lead: 96 # hours; Fig. 13 finds best members there alone
  hybrid_size: exact # members that are scored, or `exact` for probabilities with no sampling
  drawn_members: 102 # in Fig. 11
  bin_width: 2.0 # edges lie at its multiples
  bootstrap_resamples: 200 # for standard errors, and the claims' ranges on real data
  bootstrap_block: 10 # days
  # The simulated stand-in, on Lorenz's Model II. Numbers of points are multiples of 30.
  replicates: 6 # independent repeats; they give the claims' ranges
  truth_points: 960 # N of the truth
  best_guess_points: 240 # N of the best guess
  ensemble_points: 120 # N of the ensemble
  forcing: 15.0 # F
  members: 51 # a control, and plus and minus pairs
  analysis_error: 1.0 # s.d. of the analyses' smooth errors
  model_error: 0.6 # s.d. of a model's fixed error in F at N = 180; it goes as 1 / N
  spread_fraction: 0.45 # the perturbations' s.d. over the analysis error's
  biases: [1.0, -0.5, 0.0, 0.5] # one for each station: what it reads above the truth
  noises: [2.0, 1.0, 1.5, 1.5] # s.d. of each station's own noise
  training: ["1999-02-01", "2000-01-01"] # nominal dates; testing starts at the second
  last_start: "2000-11-30" # the last test forecast

# Fortin and Favre, section 8.
rank_dressing:
  replicates: 8 # independent repeats; they give the ranges
  ensemble_sizes: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20] # K
  # The members' variance is a times the observation's, with a uniform on mean +/- half_width.
  underdispersive: { mean: 0.3, half_width: 0.2 } # the printed 0.5 gives negative variances
  half_width_steps: 4 # so that many half-widths are tried too, evenly spaced from 0 to the mean
  overdispersive: { mean: 1.7, half_width: 0.5 }
  training_cases: 15000 # give the errors
  test_cases: 15000 # give the moments
  draws: 150 # for each member, in the first replicate
  rank_weights: beta # beta: eq. 5, tuned to the variance; empirical: how often each rank was best

# The contest between methods (see docs/dressing.md).
league:
  # Those that need a best guess sit out where there is none. The methods in `plugins` are added,
  # unless you give a list of your own.
  methods:
    [raw, climatology, best-guess, gaussian-best-guess, ensemble-mean, best-member, wang-bishop,
     fortin-favre, fortin-favre-trajectory, distinguishable, gaussian, kernel, bma, emos, emos-ecc,
     calibrated, auto]
  most_leads: 10 # an archive with more is thinned evenly
  most_series: 8 # likewise for stations
  bootstrap_resamples: 1000 # for the paired 95% ranges

# Buizza, Richardson and Palmer, on Lorenz's Model II (see docs/method.md). A case is a daily
# start of a 10-day forecast. Numbers of points are multiples of 30.
resolution:
  truth_points: 960 # N of the truth
  eps_points: 120 # N of EPS, for a grid of 120 km
  heps_points: 180 # N of HEPS, for 80 km
  summer_forcing: 12.0 # F in summer, of the truth and the models
  winter_forcing: 15.0 # F in winter
  members: 51 # a control, and plus and minus pairs
  analysis_error: 1.0 # s.d. of the analyses' smooth errors
  model_error: 0.6 # s.d. of a model's fixed error in F at N = 180; it goes as 1 / N
  spread_fraction: 0.45 # the perturbations' s.d. over the analysis error's
  centres: # MCEPS: each forecast's N, further error in F, and centre (0 is that of EPS and HEPS)
    - {points: 240, forcing_error: 0.0, analysis: 0} # as ECMWF's high-resolution run
    - {points: 120, forcing_error: 0.0, analysis: 0} # as ECMWF's control
    - {points: 240, forcing_error: 0.0, analysis: 1} # as the Met Office's high-resolution run
    - {points: 150, forcing_error: 0.0, analysis: 1} # as the Met Office's control
    - {points: 240, forcing_error: 0.0, analysis: 2} # as DWD's run
  analysis_correlation: 0.5 # of another centre's analysis error with that of analysis 0
  analysis_ratio: 1.0 # the size of that error over analysis 0's
  sweep_correlations: [0.0, 0.5, 1.0] # the paper states neither, so Fig. S7 tries these
  sweep_ratios: [1.0, 1.25, 1.5] # and these
  sector: 4 # how many of the 30 verified points stand for Europe
  training_cases: 390 # in each season; they give the climate, the biases and the variances
  test_cases: 780 # in each season, from an independent run; they are scored
  fit_on: scored # scored: each 39 test cases, as in the paper; separate: the training cases
  bootstrap_resamples: 500 # for the 95% ranges
  bootstrap_block: 30 # days in a block
  # Members against resolution, in winter
  cost_points: [60, 120, 240, 480] # N of each model
  cost_members: [1, 2, 4, 8, 16, 32] # sizes of each model's ensemble
  cost_cases: 300 # to fit the dressing on, and as many again to score
  hybrid_size: 256 # members after best-member dressing, for every ensemble
  bin_width: 2.0 # of the ranked probability score

# Smith and Gilmour (see docs/method.md).
perturbations:
  replicates: 10 # independent repeats of each simulated experiment
  spectra: # Lyapunov exponents of Lorenz-63 and Moore-Spiegel
    trajectories: 16 # in each replicate
    duration: 250.0 # of each
  perfect: # ensembles of analogues against the others, in the same two systems
    cases: 100 # observed states in each replicate
    cell: 0.1 # the quantisation, in standard deviations of each variable
    largest_size: 256 # sizes double up to this
    reference_size: 256 # further analogues, which stand for the true distribution
    search_time: 500000.0 # model time spent looking for analogues; cases with too few are dropped
    subspace_dimension: 2 # of the constrained ensembles
    optimisation_time: 1.0 # of singular and nightmare vectors, and the forecasts' length
    history_time: 2.0 # of past observations, for Lyapunov and bred vectors
    growth_threshold: 4.0 # ends the optimisation of nightmare vectors
  atmosphere: # Figs. 6 to 8, on Model II
    cases: 4 # forecasts in each replicate
    points: 120 # N
    analysis_error: 1.0 # its s.d., and the twins' RMS size
    optimisation_hours: 48 # of the singular vectors
    forecast_hours: 168 # length of a forecast
    breeding_hours: 240 # in 6-hour cycles
    singular_twins: 25 # pairs
    bred_twins: 5 # pairs
    subspace_dimensions: [4, 8, 16, 25] # the last two are compared in a claim
    sizes: [9, 17, 33, 51, 101, 201] # of the ensembles in those subspaces
    reference_size: 500 # members that stand for the true distribution
  readings: # the stand-in for the annulus: readings of Lorenz-63's x
    length: 8000 # readings
    interval: 0.2 # time between them
    noise: 0.25 # the largest error of one
  series: # the model learned from them: Figs. 5, 9 and 10
    training: 4000 # readings that it is fitted to; the rest test it
    delays: 3 # readings in a state
    centres: 400 # of the cubic radial basis functions
    tolerance: 0.5 # of a shadow
    shadows: 24 # starts, spread over the test readings
    window: 80 # the longest shadow that is sought
  laser: # the same for the real laser series
    { training: 6000, delays: 8, centres: 400, tolerance: 5.0, shadows: 60, window: 120 }
  assimilation: # shadowing against variational fits, on Lorenz-63 observed every 0.1
    cases: 8 # windows in each replicate
    steps: 40 # in a window
    noise: 1.0 # the largest observational error
    tolerance: 1.2 # of a shadow
    imperfect_r: 30.0 # the imperfect model's r; the truth has 28
  bootstrap_resamples: 500 # for the 95% ranges on real data, and in Fig. S5

# The target `sweep` repeats a study at every combination of some values (see docs/sweeps.md).
# `bestmember sweep` sets these keys from its words.
sweep:
  study: lorenz95 # any study with claims, or a system of your own
  values: {} # a list for each key, as in {forcing: [8, 10], seed: [0, 1]}
  plot:
    claim: null # the id of the claim to draw; null: the study's headline
    against: null # the key on the x axis; null: the one with most values, other than the seed
    lines: null # the key with a line for each value; null: the next one

# Each scenario changes some keys, by default of `lorenz95` (see docs/configuration.md). Add your
# own, or drop one by setting it to null.
sensitivity:
  scenarios:
    perturbed_best_guess: { best_guess: perturbed }
    separate_rings: { fast_rings: separate }
    refitted_closure: { closure: refitted }
    separate_refitted: { fast_rings: separate, closure: refitted }
    climatological_omega: { omega: climatology }
    search_from_lead_0: { search_leads: [0.0, 4.0] }
    search_to_lead_2: { search_leads: [0.1, 2.0] }
    search_all_variables: { search_variables: 8 }
    exact_probabilities: { hybrid_size: exact }
    low_floor: { probability_floor: 1.0e-6 }
    starts_4_apart: { start_spacing: 4.0 }
    close_starts: { start_spacing: null }
    separate_close_starts: { fast_rings: separate, start_spacing: null }
  single_runs: 50 # further runs with close starts, for each kind of ring; only their gain is kept

# The checks on the simulated stand-ins (see docs/method.md).
stand_ins:
  # `stations` and `resolution` are repeated at each of these values, one key at a time,
  spread_fraction: [0.45, 0.7, 1.0] # from the fitted value to perturbations of the right size
  model_error: [0.4, 0.9] # the fitted value, divided and multiplied by 1.5
  # and `perturbations` at these.
  readings_interval: [0.13, 0.3] # the fitted value, divided and multiplied by 1.5
  imperfect_r: [28.5, 32.0] # a smaller and a larger error in the imperfect model
  fit_cases: 6000 # summer forecasts, never scored, to which `model_error` is fitted

# The studies on downloaded data. Files are cached in $BESTMEMBER_CACHE, or the system's cache.
public_data:
  base_url: https://raw.githubusercontent.com # or a mirror's address, or a folder
  # Training runs from the first date, and has verified by the second, when testing starts.
  gefs_training: ["2018-01-01", "2019-07-01"] # Falling Creek
  ecmwf_training: ["2010-01-01", "2012-01-01"] # Magdeburg and Sylt
  washington_training: ["2003-12-01", "2004-02-01"] # the multi-model ensemble
  innsbruck_training: ["1999-01-01", "2005-01-01"] # rain
  monsoon_training: ["2001-01-01", "2003-01-01"] # two of the three seasons; the dates are nominal

# `bestmember evaluate` sets these from its flags and your archive. ./run does not use them.
evaluate:
  split: null # --split
  trajectories: true # whether the archive has the leads for Figs. 9, 11 and 13
  grid: false # whether the archive is a grid, which gets maps
  league: true # --league
  groups: null # --groups
  upper_bound: null # --upper-bound
  obs_delay: 0.0 # --obs-delay
  threshold: null # --threshold
  below: false # --below
  cost_loss: [] # --cost-loss
  morning: # how the printed command for every morning names and reads the day's files
    forecast_only: [today.csv] # for a model that needs no observations
    with_observations: [today.csv, --obs, observations.csv] # for one that learns from recent errors
