# The target that gathers the studies on downloaded data.
#
# From common.smk: benchmark_of, log_of, result and results_of. From chain.smk: gather_claims.
# From stations.smk: PUBLIC_STATIONS. From station_chain.smk: site_results.


use rule gather_claims as public_data_claims with:
    input:
        [result(f"public_data/data/{name}_claims.csv") for name in PUBLIC_STATIONS],
        result("public_data/data/resolution_claims.csv"),
        result("public_data/data/perturbations_claims.csv"),
    output:
        result("public_data/claims.csv"),
    log:
        log_of("public_data/claims"),
    benchmark:
        benchmark_of("public_data/claims")


rule public_data:
    """The same studies on downloaded real data, and the league with them."""
    input:
        result("public_data/claims.csv"),
        [
            site_results("public_data/", f"{name}_", rules.station_plot_controls.output)
            for name in PUBLIC_STATIONS
        ],
        rules.resolution_plot_real.output,
        rules.perturbations_plot_laser.output,
        rules.perturbations_plot_station_twins.output,
        rules.league_published_rain.output,
        results_of("league"),
