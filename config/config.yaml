# The papers' settings, and the choices made where they are silent (see docs/method.md).
# Change one for a run with:  ./run --config lorenz95.bin_width=1

seed: 0 # the root of every random stream

# Roulston and Smith, section 3. Times are in the model's own units.
lorenz95:
  replicates: 8 # independent repeats of the whole experiment; they give the claims' ranges
  # The truth, eqs. 2 and 3
  forcing: 8.0 # F, also in the forecast model
  b: 10.0 # ratio of the slow and fast amplitudes
  c: 10.0 # ratio of the slow and fast time scales
  fast_rings: one # one: a ring of 32 fast variables; separate: a ring of 4 for each X
  truth_step: 0.005 # RK4 step
  spin_up: 50.0 # time discarded after a random start
  sampling_interval: 0.1 # between stored states, and between leads
  # The forecast model, eq. 4
  closure: printed # printed: alpha and beta below; refitted: the fit to the training period
  alpha: -0.1543 # slope of the closure
  beta: -0.1039 # intercept of the closure
  model_step: 0.01 # RK4 step
  # The forecasts
  observation_noise: 0.2 # s.d. of the analysis error, and of the members' perturbations
  ensemble_sizes: [1, 2, 4, 8, 16, 32] # nested; 1 is the unperturbed best guess, always included
  longest_lead: 4.0 # length of a forecast
  start_spacing: 1.0 # between successive forecasts
  training_forecasts: 1000 # give the errors
  validation_forecasts: 1000 # later ones, which are scored
  # Best members, eq. 1
  omega: spread # spread: the ensemble's at that lead; climatology: s.d. of all forecasts
  search_leads: [0.1, 4.0] # first and last lead on which they are found
  search_variables: 1 # how many of X1..X8 they are found on; X1 alone is scored
  # Dressing and scores
  hybrid_size: 512 # members after dressing, or `exact` for probabilities with no sampling
  bin_width: 2.0 # edges lie at its multiples
  probability_floor: null # least p in ignorance; null: 1 / (2 x hybrid_size), 1/1024 if exact
  bootstrap_resamples: 50 # for the standard errors in Figs. 7 and 8
  bootstrap_block: null # forecasts in a block; null: from the scores' autocorrelation
  appendix_trials: 500 # Monte Carlo trials for each point and replicate

# Buizza, Richardson and Palmer, on Lorenz's Model II (see docs/resolution.md). A case is a daily
# start of a 10-day forecast. Numbers of points are multiples of 30.
resolution:
  truth_points: 960 # N of the truth
  eps_points: 60 # N of EPS
  heps_points: 120 # N of HEPS
  summer_forcing: 12.0 # F in summer, of the truth and the models
  winter_forcing: 15.0 # F in winter
  members: 51 # a control, and plus and minus pairs
  analysis_error: 1.0 # s.d. of the analyses' smooth errors, and of the perturbations
  centres: # MCEPS: each forecast's N, error in F, and analysis (0 is that of EPS and HEPS)
    - {points: 240, forcing_error: 0.0, analysis: 0} # as ECMWF's high-resolution run
    - {points: 60, forcing_error: 0.0, analysis: 0} # as ECMWF's control
    - {points: 240, forcing_error: 1.0, analysis: 1} # as the Met Office's high-resolution run
    - {points: 90, forcing_error: 1.0, analysis: 1} # as the Met Office's control
    - {points: 240, forcing_error: -1.0, analysis: 2} # as DWD's run
  analysis_correlation: 0.5 # of another centre's analysis error with that of analysis 0
  sector: 4 # how many of the 30 verified points stand for Europe
  training_cases: 390 # in each season; they give the climate, the biases and the variances
  test_cases: 780 # in each season, from an independent run; they are scored
  fit_on: separate # separate: the training cases; scored: each 39 test cases, as in the paper
  bootstrap_resamples: 500 # for the 95% ranges
  bootstrap_block: 30 # days in a block
  # Members against resolution, in winter
  cost_points: [30, 60, 120, 240] # N of each model
  cost_members: [1, 2, 4, 8, 16, 32] # sizes of each model's ensemble
  cost_cases: 300 # to fit the dressing on, and as many again to score
  hybrid_size: 256 # members after best-member dressing, for every ensemble
  bin_width: 2.0 # of the ranked probability score
  # For the target public_data: training runs from the first date up to the second; the rest is scored
  ecmwf_training: ["2010-01-01", "2012-01-01"] # Magdeburg and Sylt
  washington_training: ["2003-12-01", "2004-02-01"] # the multi-model ensemble

# Each scenario changes some keys of `lorenz95`. Add your own, or drop one by setting it to null.
sensitivity:
  scenarios:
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

# The studies on downloaded data. Files are cached in $BESTMEMBER_CACHE, or the system's cache.
public_data:
  base_url: https://raw.githubusercontent.com # or a mirror's address, or a folder
