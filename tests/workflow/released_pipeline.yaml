# What ecd37e8 released of the pipeline. Add to this file, and never edit what is there.
targets: [
  all, all_claims, bootstrap, contest, diagnose, dress, fit, gather_claims, league, league_table,
  league_tables, lorenz95, lorenz95_plot_appendix, lorenz95_plot_best_members, lorenz95_plot_cases,
  lorenz95_plot_closure, lorenz95_plot_skill, perturbations, perturbations_assimilation,
  perturbations_atmosphere, perturbations_claims, perturbations_laser, perturbations_low_order,
  perturbations_perfect, perturbations_plot_atmosphere, perturbations_plot_laser,
  perturbations_plot_low_order, perturbations_plot_schemes, perturbations_plot_series,
  perturbations_plot_station_twins, perturbations_real, perturbations_schemes, perturbations_series,
  public_data, public_data_claims, public_sources, rank_dressing, rank_dressing_claims,
  rank_dressing_plot, report_page, resolution, resolution_cost, resolution_plot_checks,
  resolution_plot_cost, resolution_plot_curves, resolution_plot_indices, resolution_plot_real,
  resolution_real, resolution_summary, score, sensitivity, sensitivity_compare, sensitivity_plot,
  split, stations, stations_simulate]
files: [
  league/data/lorenz95.nc, league/data/stations.nc, league/figures/calibration.png,
  league/figures/league.png, league/figures/trajectory_scores.png, lorenz95/data/appendix.nc,
  lorenz95/data/closure.nc, lorenz95/data/diagnosis.nc, lorenz95/data/dressed_1.nc,
  lorenz95/data/dressed_4.nc, lorenz95/data/exact_starts.nc, lorenz95/data/false_best.nc,
  lorenz95/data/model_1.nc, lorenz95/data/model_4.nc, lorenz95/data/regimes.nc,
  lorenz95/data/scores_1.nc, lorenz95/data/scores_4.nc, lorenz95/data/summary.nc,
  lorenz95/data/training.nc, lorenz95/data/truth.nc, lorenz95/data/validation.nc,
  lorenz95/data/wide_and_tight.nc, lorenz95/figures/fig01_false_best_member.png,
  lorenz95/figures/fig02_closure.png, lorenz95/figures/fig03_exact_starts.png,
  lorenz95/figures/fig04_false_best_members.png, lorenz95/figures/fig05_error_growth.png,
  lorenz95/figures/fig06_dressed_cases.png, lorenz95/figures/fig07_skill_by_lead.png,
  lorenz95/figures/fig08_skill_by_size.png, lorenz95/figures/figA1_identification.png,
  perturbations/data/assimilation.nc, perturbations/data/atmosphere.nc,
  perturbations/data/circles.nc, perturbations/data/perfect.nc, perturbations/data/schemes.nc,
  perturbations/data/series.nc, perturbations/data/spectra.nc,
  perturbations/figures/fig02_circles.png, perturbations/figures/fig05_linear_fraction.png,
  perturbations/figures/fig06_singular_twins.png, perturbations/figures/fig07_twin_rules.png,
  perturbations/figures/fig08_bred_twins.png, perturbations/figures/fig09_shadow.png,
  perturbations/figures/fig10_dream_projections.png, perturbations/figures/figS1_accountability.png,
  perturbations/figures/figS2_pairs.png, perturbations/figures/figS3_subspaces.png,
  perturbations/figures/figS4_assimilation.png, perturbations/figures/figS5_schemes.png,
  rank_dressing/data/overdispersive.nc, rank_dressing/data/underdispersive.nc,
  rank_dressing/figures/fig01_underdispersive.png, rank_dressing/figures/fig02_overdispersive.png,
  rank_dressing/figures/figS1_ranks.png, resolution/data/cost.nc, resolution/data/summary.nc,
  resolution/data/summer.nc, resolution/data/winter.nc,
  resolution/figures/fig01_anomaly_correlation.png, resolution/figures/fig02_brier_skill_ring.png,
  resolution/figures/fig03_brier_skill_sector.png, resolution/figures/fig04_improvement.png,
  resolution/figures/fig05_value.png, resolution/figures/fig06_value_improvement.png,
  resolution/figures/fig07_multi_centre.png, resolution/figures/fig08_gaussian_control.png,
  resolution/figures/fig09_gaussian_ensembles.png,
  resolution/figures/fig10_corrected_resolution.png,
  resolution/figures/fig11_fraction_of_perfect.png, resolution/figures/fig12_gain_ratio.png,
  resolution/figures/figS1_skill_against_cost.png, resolution/figures/figS2_detection.png,
  resolution/figures/figS3_fitting.png, resolution/figures/figS4_other_scores.png,
  stations/data/diagnosis.nc, stations/data/model_best-guess.nc, stations/data/model_best-member.nc,
  stations/data/model_pitfall.nc, stations/data/scores_best-guess.nc,
  stations/data/scores_best-member.nc, stations/data/scores_pitfall.nc, stations/data/scores_raw.nc,
  stations/data/summary.nc, stations/data/training.nc, stations/data/validation.nc,
  stations/data/wide_and_tight.nc, stations/figures/fig09_false_best_members.png,
  stations/figures/fig10_error_growth.png, stations/figures/fig11_dressed_cases.png,
  stations/figures/fig12_skill.png, stations/figures/fig13_pitfall.png]
columns:
  claims.csv: [
    id, paper, statement, published, reproduced, low, high, data, verdict]
  league/league.csv: [
    archive, data, method, crps, gain_over_emos_percent, low, high, ignorance, energy, variogram,
    coverage_80, spread_over_error, picked]
  lorenz95/claims.csv: [
    id, paper, statement, published, reproduced, low, high, data, verdict]
  perturbations/claims.csv: [
    id, paper, statement, published, reproduced, low, high, data, verdict]
  rank_dressing/claims.csv: [
    id, paper, statement, published, reproduced, low, high, data, verdict]
  resolution/claims.csv: [
    id, paper, statement, published, reproduced, low, high, data, verdict]
  resolution/equal_cost.csv: [
    cost_exponent, points, members, rival_points, rival_members, day, skill_over_rival, low, high,
    better]
  stations/claims.csv: [
    id, paper, statement, published, reproduced, low, high, data, verdict]
  stations/overview.csv: [
    lead, system, ignorance, quadratic, crps, floored, cases]
  stations/scores.csv: [
    location, lead, score, mean, std_error, cases, system, replicate]
claims: [
  closure_alpha, closure_beta, amplitude_ratio, time_scale_ratio, noise_percent_of_range, fbm_falls,
  fbm_levelling_lead, fbm_plateau, fbm_plateau_drift, best_member_error_smaller, error_partition,
  best_guess_too_wide, best_guess_too_narrow, hybrid_tighter, hybrid_beats_best_guess_ignorance,
  gain_significant_ignorance, size_improves_ignorance, hybrid_beats_best_guess_quadratic,
  gain_significant_quadratic, size_improves_quadratic, ignorance_gain_lead2, gambling_gain_lead2,
  gambling_return_of_0_6_bits, ignorance_per_doubling, gambling_per_doubling,
  gambling_return_of_0_1_bits, identification_rises_with_dimension,
  identification_rises_with_spread, identification_falls_with_size,
  stations_error_exceeds_spread_early, stations_fbm_falls, stations_fbm_plateau,
  stations_spread_grows_faster, stations_error_matches_spread_day8,
  stations_hybrid_beats_best_guess_ignorance, stations_hybrid_beats_best_guess_quadratic,
  stations_gain_smaller_early, stations_gambling_least, stations_gambling_greatest,
  stations_pitfall_errors_smaller, stations_pitfall_hurts_every_lead,
  stations_pitfall_hurts_day4_most, stations_pitfall_loses_to_best_guess, observed_kurtosis,
  wang_bishop_variance_ratio_under, fortin_favre_variance_ratio_under,
  fortin_favre_variance_ratio_over, fortin_favre_matches_smallest_over,
  best_member_variance_ratio_under, extremes_best_under, best_member_variance_ratio_over,
  extremes_best_over, wang_bishop_excess_kurtosis, fortin_favre_excess_kurtosis_under,
  fortin_favre_improves_kurtosis, fortin_favre_over_beats_wang_bishop_under,
  wang_bishop_not_applicable_over, heps_beats_eps, heps_gain_hours, heps_shift_hours,
  heps_value_gain, heps_low_cost_loss_gains_most, heps_beats_mceps, heps_membership_adds_value,
  hcg_beats_heps_early, heps_beats_hcg_late, heps_bias_correction_helps, heps_bias_beats_hcg,
  hepsg_beats_all, hepsg_beats_mcepsg, scored_fit_is_upper_bound, probabilities_gain_most,
  heps_gain_exceeds_expected, hepsg_beats_epsg, heps_spread_varies_better,
  lorenz63_leading_exponent, lorenz63_exponent_sum, theta_at_correlation_0_7,
  lorenz63_perfect_accountable, lorenz63_constrained_not_accountable,
  lorenz63_unconstrained_not_accountable, moore_spiegel_perfect_accountable,
  moore_spiegel_constrained_not_accountable, moore_spiegel_unconstrained_not_accountable,
  perfect_pairs_beat_constrained, nightmare_detects_growth, perfect_model_shadow,
  perfect_model_variational, variational_spoils_shadow, singular_twins_nonlinear,
  bred_twins_nonlinear, bred_theta_per_cycle, twin_rules_differ, larger_subspace_beats_more_members,
  series_small_twins_stay_linear, series_small_linear, series_large_linear,
  series_shadow_outlasts_forecast, series_shadow_steps, series_bred_projects_best]
claims_on_public_data: [
  falling_creek_error_exceeds_spread_early, falling_creek_fbm_falls, falling_creek_fbm_plateau,
  falling_creek_spread_grows_faster, falling_creek_error_matches_spread_day8,
  falling_creek_hybrid_beats_best_guess_ignorance, falling_creek_hybrid_beats_best_guess_quadratic,
  falling_creek_gain_smaller_early, falling_creek_gambling_least, falling_creek_gambling_greatest,
  falling_creek_pitfall_errors_smaller, falling_creek_pitfall_hurts_every_lead,
  falling_creek_pitfall_hurts_day4_most, falling_creek_pitfall_loses_to_best_guess,
  magdeburg_error_exceeds_spread_early, sylt_error_exceeds_spread_early,
  magdeburg_24h_hcg_beats_raw_skill, magdeburg_24h_hcg_beats_raw_value,
  magdeburg_24h_bias_corrected_beats_hcg_skill, magdeburg_24h_bias_corrected_beats_hcg_value,
  magdeburg_24h_gaussian_beats_all_skill, magdeburg_24h_gaussian_beats_all_value,
  magdeburg_48h_hcg_beats_raw_skill, magdeburg_48h_hcg_beats_raw_value,
  magdeburg_48h_bias_corrected_beats_hcg_skill, magdeburg_48h_bias_corrected_beats_hcg_value,
  magdeburg_48h_gaussian_beats_all_skill, magdeburg_48h_gaussian_beats_all_value,
  sylt_24h_hcg_beats_raw_skill, sylt_24h_hcg_beats_raw_value,
  sylt_24h_bias_corrected_beats_hcg_skill, sylt_24h_bias_corrected_beats_hcg_value,
  sylt_24h_gaussian_beats_all_skill, sylt_24h_gaussian_beats_all_value,
  washington_bias_correction_helps_skill, washington_bias_correction_helps_value,
  washington_gaussian_helps_skill, washington_gaussian_helps_value, laser_small_twins_stay_linear,
  laser_small_linear, laser_large_linear, laser_shadow_outlasts_forecast, laser_shadow_steps,
  laser_bred_projects_best, magdeburg_24h_twins_nonlinear, magdeburg_48h_twins_nonlinear,
  sylt_24h_twins_nonlinear]
