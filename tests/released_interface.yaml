# What release 0.1 promised. Add to this file, and never edit what is there.
# `*, a` is by keyword only, and `**` takes keywords of any name.
python:
  bestmember:
    InputError: null
    InputWarning: null
    between: [archive, start=None, until=None]
    dress: [archive, model, '*, size=512', '*, seed=0', '*, any_size=False']
    evaluate: [archive, directory, '*, split=None', '*, threshold=None', '*, below=False', '*,
        cost_loss=()', '*, groups=None', '*, league=True', '*, seed=0', '*, sources=()',
      '*, bin_width=2.0', '*, hybrid_size=''exact''', '*, omega=''spread''', '*, remove_bias=False',
      '*, season_days=None', '*, across=()', '*, lower_bound=None', '*, pitfall_lead=None',
      '*, drawn_members=102', '*, bootstrap_block=None', '*, bootstrap_resamples=None']
    exceedance: [archive, model, thresholds, '*, below=False', '*, any_size=False']
    fit: [archive, method='best-member', '*, members=None', '*, omega=''spread''', '*, search_leads=None',
      '*, across=()', '*, remove_bias=False', '*, season_days=None', '*, lower_bound=None', '*,
        match=''error''', '*, rank_weights=''beta''', '*, groups=None']
    load: [path]
    make_archive: [forecast, observed=None, best_guess=None, '*, init', '*, lead', '*, units=''1''',
      '*, lead_units=''hours''', '**']
    mean_scores: [archive, model=None, '*, threshold=None', '*, below=False', '*, cost_loss=()',
      '*, block_days=None', '*, seed=0', '*, any_size=False', '*, bin_width=2.0', '*, size=512',
      '*, scores=(''ignorance'', ''quadratic'', ''rps'', ''crps'')']
    quantiles: [archive, model, 'levels=(0.1, 0.5, 0.9)', '*, any_size=False']
    read_archive: [inputs, '*, obs=None', '*, variable=None', '*, at=None', '*, obs_variable=None',
      '*, columns=None', '*, units=None', '*, obs_units=None', '*, to_units=None', '*, lead=None',
      '*, lead_units=None', '*, timezone=None', '*, obs_timezone=None', '*, obs_tolerance=0.0',
      '*, date_order=None', '*, decimal=None', '*, encoding=None', '*, missing=()']
    save: [archive, path, '**']
    score: [archive, model=None, '*, bin_width=2.0', '*, size=512', '*, seed=0', '*, scores=(''ignorance'',
        ''quadratic'', ''rps'', ''crps'')', '*, any_size=False']
    split: [archive, at=None]
  bestmember.verification.scores:
    ignorance: [probabilities, outcome, '*, floor=0.0']
    quadratic: [probabilities, outcome]
    rps: [probabilities, outcome]
    crps: [members, observed]
    gambling_return: [ignorance_gain]
  bestmember.verification.events:
    brier_score: [probability, occurred, '*, over=''init''']
    brier_skill_score: [probability, occurred, '*, climatology=None', '*, over=''init''']
    ranked_probability_skill_score: [forecast, observed, edges, '*, climatology=None', '*, over=''init''']
    reliability_table: [probability, occurred, '*, bins=10', '*, over=''init''']
    event_probability: [forecast, threshold, '*, below=False']
    event_occurred: [values, threshold, '*, below=False']
  bestmember.verification.value:
    contingency_table: [probability, occurred, '*, triggers=None', '*, over=''init''']
    roc_curve: [table]
    roc_area: [table]
    potential_value: [table, cost_loss]
    face_value: [table, cost_loss]
  bestmember.verification.correlation:
    anomaly_correlation: [forecast, observed, climatology, '*, over=''location''', '*, centred=True']
    spread_correlation: [forecast, climatology, '*, control=0', '*, over=''location''', '*, centred=True']
  bestmember.verification.improvement:
    relative_improvement: [score, reference, shorter_reference]
    perfect_ensemble_skill: [control_skill, members]
    gain_ratio: [skill, reference, control_skill, reference_control_skill, members]
    one_day_shorter: [forecasts, '*, day=24.0']
    mann_whitney: [one, other, '*, over=''init''']
  bestmember.verification.calibration:
    rank_histogram: [members, observed]
    pit_histogram: [below, at_or_below, bins=10]
    coverage: [below, at_or_below, level=0.8]
    spread_and_error: [members, observed, axis=None]
  bestmember.verification.multivariate:
    energy_score: [members, observed]
    variogram_score: [members, observed]
  bestmember.verification.bootstrap:
    bootstrap: [systems, '*, resamples=50', '*, block=None', '*, seed=0']
  bestmember.dynamics.lorenz63:
    Lorenz63: [sigma=10.0, r=28.0, b=2.6666666666666665, step=0.01]
    Lorenz63.run: [self, states, interval, samples]
  bestmember.dynamics.moore_spiegel:
    MooreSpiegel: [r=100.0, t=26.0, step=0.005]
    MooreSpiegel.run: [self, states, interval, samples]
  bestmember.dynamics.lorenz95:
    Lorenz95: [forcing=8.0, b=10.0, c=10.0, fast_rings='one', step=0.005]
    Lorenz95.run: [self, states, interval, samples]
    Lorenz95Model: [forcing=8.0, alpha=-0.1543, beta=-0.1039, step=0.01]
    Lorenz95Model.run: [self, states, interval, samples]
    fit_closure: [x, coupling]
  bestmember.dynamics.model2:
    ModelII: [points=960, forcing=15.0, step=0.025]
    ModelII.run: [self, states, interval, samples]
  bestmember.dynamics.radial_basis:
    RadialBasisModel: [centres, weights, slopes, constant, bounds]
    RadialBasisModel.run: [self, states, interval, samples]
    delay_states: [series, delays]
    fit_radial_basis: [series, rng, '*, delays', '*, centres']
  bestmember.perturbations.propagator:
    step_propagators: [system, states, interval]
    propagators: [system, trajectory, interval]
  bestmember.perturbations.vectors:
    Directions: [vectors, growth, time]
    singular_vectors: [system, states, interval, samples]
    nightmare_vectors: [system, states, interval, samples, threshold=4.0]
    lyapunov_vectors: [system, history, interval]
    lyapunov_exponents: [system, trajectory, interval, '*, transient=0']
  bestmember.perturbations.breeding:
    bred_vectors: [system, analyses, interval, first, '*, magnitude', '*, rule=''positive''']
    unit: [vectors]
  bestmember.perturbations.ensembles:
    Subspaces: [system, interval, optimisation_time, breeding_magnitude, growth_threshold=4.0]
    constrain: [perturbations, vectors]
    twins: [control, perturbations]
  bestmember.perturbations.analogues:
    quantise: [states, cell]
    perfect_ensembles: [system, observations, cell, size, '*, explorers', '*, interval', '*, samples']
  bestmember.perturbations.twins:
    TwinStatistics: [theta, correlation, magnitude_difference]
    twin_statistics: [plus, minus, weights=1.0]
    run_twins: [system, control, perturbations, interval, samples]
  bestmember.perturbations.linearity:
    linearity: [archive, '*, control=None', '*, pairing=''adjacent''', '*, latitudes=None', '*,
        pool_starts=False']
  bestmember.perturbations.window:
    Diverged: null
    Window: [system, observations, interval, tolerance]
    Window.run: [self, start, steps=None]
    delay_window: [system, series, tolerance]
  bestmember.perturbations.shadowing:
    Shadow: [start, steps, time, dream]
    find_shadow: [window]
    assimilate: [window, '*, stride=8']
commands:
  reproduce: []
  audit: [--recompute, --json]
  trace: [--json]
  convert: [--output, -o, --obs, --variable, --obs-variable, --at, --column, --units, --obs-units,
    --to-units, --lead, --lead-units, --timezone, --obs-timezone, --obs-tolerance, --date-order,
    --decimal, --encoding, --missing]
  fit: [--output, -o, --method, --from, --until, --remove-bias, --season-days, --across, --lower-bound,
    --members, --search-leads, --omega, --match, --rank-weights, --groups, --obs, --variable,
    --obs-variable, --at, --column, --units, --obs-units, --to-units, --lead, --lead-units, --timezone,
    --obs-timezone, --obs-tolerance, --date-order, --decimal, --encoding, --missing]
  dress: [--model, --output, -o, --size, --quantiles, --quantile, --threshold, --below, --from,
    --until, --seed, --any-size, --obs, --variable, --obs-variable, --at, --column, --units, --obs-units,
    --to-units, --lead, --lead-units, --timezone, --obs-timezone, --obs-tolerance, --date-order,
    --decimal, --encoding, --missing]
  score: [--output, -o, --model, --from, --until, --bin-width, --size, --threshold, --below, --cost-loss,
    --block-days, --seed, --any-size, --obs, --variable, --obs-variable, --at, --column, --units,
    --obs-units, --to-units, --lead, --lead-units, --timezone, --obs-timezone, --obs-tolerance,
    --date-order, --decimal, --encoding, --missing]
  evaluate: [--output, -o, --split, --bin-width, --size, --remove-bias, --season-days, --across,
    --lower-bound, --groups, --threshold, --below, --cost-loss, --league, --no-league, --seed,
    --obs, --variable, --obs-variable, --at, --column, --units, --obs-units, --to-units, --lead,
    --lead-units, --timezone, --obs-timezone, --obs-tolerance, --date-order, --decimal, --encoding,
    --missing]
  linearity: [--output, -o, --control, --pairing, --latitudes, --pool-starts, --obs, --variable,
    --obs-variable, --at, --column, --units, --obs-units, --to-units, --lead, --lead-units, --timezone,
    --obs-timezone, --obs-tolerance, --date-order, --decimal, --encoding, --missing]
config:
  seed: []
  lorenz95: [replicates, forcing, b, c, fast_rings, truth_step, spin_up, sampling_interval, closure,
    alpha, beta, model_step, observation_noise, ensemble_sizes, perturbations, subspace_dimension,
    optimisation_time, history_time, longest_lead, start_spacing, training_forecasts, validation_forecasts,
    omega, search_leads, search_variables, hybrid_size, bin_width, probability_floor, bootstrap_resamples,
    bootstrap_block, appendix_trials]
  stations: [omega, remove_bias, season_days, across, lower_bound, pitfall_lead, hybrid_size,
    drawn_members, bin_width, bootstrap_resamples, bootstrap_block, replicates, truth_points,
    best_guess_points, ensemble_points, forcing, members, analysis_error, biases, noises, training,
    last_start]
  rank_dressing: [replicates, ensemble_sizes, underdispersive.mean, underdispersive.half_width,
    underdispersive, overdispersive.mean, overdispersive.half_width, overdispersive, training_cases,
    test_cases, draws, rank_weights]
  league: [methods, most_leads, most_series, bootstrap_resamples]
  resolution: [truth_points, eps_points, heps_points, summer_forcing, winter_forcing, members,
    analysis_error, centres, analysis_correlation, sector, training_cases, test_cases, fit_on,
    bootstrap_resamples, bootstrap_block, cost_points, cost_members, cost_cases, hybrid_size,
    bin_width]
  perturbations: [replicates, spectra.trajectories, spectra.duration, spectra, perfect.cases,
    perfect.cell, perfect.largest_size, perfect.reference_size, perfect.search_time, perfect.subspace_dimension,
    perfect.optimisation_time, perfect.history_time, perfect.growth_threshold, perfect, atmosphere.cases,
    atmosphere.points, atmosphere.analysis_error, atmosphere.optimisation_hours, atmosphere.forecast_hours,
    atmosphere.breeding_hours, atmosphere.singular_twins, atmosphere.bred_twins, atmosphere.subspace_dimensions,
    atmosphere.sizes, atmosphere.reference_size, atmosphere, readings.length, readings.noise,
    readings, series.training, series.delays, series.centres, series.tolerance, series.shadows,
    series.window, series, laser.training, laser.delays, laser.centres, laser.tolerance, laser.shadows,
    laser.window, laser, assimilation.cases, assimilation.steps, assimilation.noise, assimilation.tolerance,
    assimilation.imperfect_r, assimilation, bootstrap_resamples]
  sensitivity: [scenarios.separate_rings.fast_rings, scenarios.separate_rings, scenarios.refitted_closure.closure,
    scenarios.refitted_closure, scenarios.separate_refitted.fast_rings, scenarios.separate_refitted.closure,
    scenarios.separate_refitted, scenarios.climatological_omega.omega, scenarios.climatological_omega,
    scenarios.search_from_lead_0.search_leads, scenarios.search_from_lead_0, scenarios.search_to_lead_2.search_leads,
    scenarios.search_to_lead_2, scenarios.search_all_variables.search_variables, scenarios.search_all_variables,
    scenarios.exact_probabilities.hybrid_size, scenarios.exact_probabilities, scenarios.low_floor.probability_floor,
    scenarios.low_floor, scenarios.starts_4_apart.start_spacing, scenarios.starts_4_apart, scenarios]
  public_data: [base_url, gefs_training, ecmwf_training, washington_training]
  evaluate: [split, trajectories, league, groups, threshold, below, cost_loss]
columns:
  score a.nc --model m.nc -o out.csv: [location, lead, score, mean, std_error, cases]
  dress a.nc --model m.nc --size 2 -o out.csv: [location, init, lead, member, forecast, observed,
    best_guess]
  dress a.nc --model m.nc --quantiles 0.1,0.9 -o out.csv: [location, init, lead, q0.1, q0.9]
  dress a.nc --model m.nc --threshold 10 -o out.csv: [location, init, lead, p_above_10]
  dress a.nc --model m.nc --threshold 10 --below -o out.csv: [location, init, lead, p_below_10]
  linearity a.nc -o out: [init, twin, lead, theta, correlation, magnitude_difference]
