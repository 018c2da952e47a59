# The tables and the figure of each sweep: that of the config's section `sweep`, which is what
# `bestmember sweep` runs, and that of any scenario with a `sweep`.
#
# From common.smk: CONFIG, ENVIRONMENT, and the helpers that name files.

#: The entry of each sweep, by the folder of its tables.
SWEEPS = {entry.home: entry for entry in CONFIG.entries if entry.swept and not entry.listed}


wildcard_constraints:
    sweep="sweep|sensitivity/[^/]+",


include: "functions/sweep.smk"


rule sweep_tables:
    input:
        lambda w: [result(f"{run.folder}/claims.csv") for run in sweep_of(w).runs],
    output:
        result("{sweep}/sweep.csv"),
        result("{sweep}/sweep.nc"),
    log:
        log_of("{sweep}/sweep_tables"),
    benchmark:
        benchmark_of("{sweep}/sweep_tables")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        study=lambda w: sweep_of(w).study,
        swept=lambda w: [list(pair) for pair in sweep_of(w).swept.items()],
        runs=lambda w: [run.folder for run in sweep_of(w).runs],
    script:
        "../scripts/sweep/tables.py"


rule sweep_plot:
    input:
        sweep=result("{sweep}/sweep.nc"),
    output:
        figures("sweep", "sweep", stem="{sweep}/figures/"),
    log:
        log_of("{sweep}/sweep_plot"),
    benchmark:
        benchmark_of("{sweep}/sweep_plot")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    params:
        claim=lambda w: sweep_of(w).plot["claim"],
        against=lambda w: sweep_of(w).plot["against"],
        lines=lambda w: sweep_of(w).plot["lines"],
    script:
        "../scripts/sweep/plot.py"


rule sweep:
    """One study at every combination of the values in the config's section `sweep`."""
    input:
        sweep_results("sweep"),
