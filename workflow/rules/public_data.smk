# The target that gathers the studies on downloaded data.
#
# From common.smk: the helpers that name files. From chain.smk: gather_claims.
# From stations.smk: PUBLIC_STATIONS. From station_chain.smk: site_results.


wildcard_constraints:
    scenario=folder_pattern("public_data"),


use rule gather_claims as public_data_claims with:
    input:
        [scenario_file(f"data/{name}_claims.csv") for name in PUBLIC_STATIONS],
        scenario_file("data/resolution_claims.csv"),
        scenario_file("data/perturbations_claims.csv"),
    output:
        result("{scenario}/claims.csv"),
    log:
        log_of("{scenario}/claims"),
    benchmark:
        benchmark_of("{scenario}/claims")


rule public_data:
    """The same studies on downloaded real data, and the league with them."""
    input:
        result("public_data/claims.csv"),
        [
            site_results("public_data", f"{name}_", rules.station_plot_controls.output)
            for name in PUBLIC_STATIONS
        ],
        rules.resolution_plot_real.output,
        rules.perturbations_plot_laser.output,
        rules.perturbations_plot_station_twins.output,
        rules.league_predictors.output,
        rules.league_published_rain.output,
        results_of("league"),
