# The public data sets, downloaded and loaded. The studies on them have their own rule files.

from bestmember.public.catalogue import CATALOGUE


rule public_source:
    output:
        result("public_data/data/{data_set}.nc"),
    log:
        log_of("public_data/source_{data_set}"),
    benchmark:
        benchmark_of("public_data/source_{data_set}")
    wildcard_constraints:
        data_set="|".join(CATALOGUE),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
    params:
        # Checksums fix the content, so another address must rerun nothing. Snakemake does not
        # track a parameter that is a function of `input`.
        unstamped=lambda wildcards, input: settings(CONFIG.public_data, "base_url"),
    script:
        "../scripts/public_data/source.py"


rule public_sources:
    """Download the public data sets, and store each as NetCDF."""
    input:
        expand(rules.public_source.output, data_set=CATALOGUE),
