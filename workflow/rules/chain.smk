# The chain that every study shares. A study takes a step with `use rule fit as ... with:`.
# Each step is also a stage. A rule that performs one within a larger job lists it in `stages`.
# A step's docstring gives its inputs, then `->`, then its outputs.
#
# From common.smk: CONFIG, ENVIRONMENT, log_of, plugins_for and settings.

from bestmember.pipeline.plugin_params import list_league

#: The params that every use of the rule `contest` takes from the config's section `league`.
LEAGUE = {
    **settings(CONFIG.league, "seed", "most_leads", "most_series"),
    "resamples": CONFIG.league.bootstrap_resamples,
    "methods": list_league(CONFIG),
    "plugins": plugins_for(*list_league(CONFIG)),
}
#: The methods that a hybrid ensemble must beat, besides the dressed best guess.
CONTROLS = ["ensemble-mean", "climatology"]


rule split:
    """archive -> training, validation. The param `training` holds that period's two ends."""
    log:
        log_of("split"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/split.py"


rule fit:
    """archive -> model. The params are the keywords of `fit`."""
    log:
        log_of("fit"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/fit.py"


rule diagnose:
    """archive -> false best members and error growth. The params are the keywords of `fit`."""
    log:
        log_of("diagnose"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/diagnose.py"


rule dress:
    """archive, model -> counts in bins. The params are the keywords of `dress_into_bins`."""
    log:
        log_of("dress"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/dress.py"


rule score:
    """dressed -> scores; or archive, model -> scores, for an archive too large to store binned."""
    log:
        log_of("score"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/score.py"


rule bootstrap:
    """scores of each of the `systems` -> their means, uncertainties and paired gains."""
    log:
        log_of("bootstrap"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/bootstrap.py"


rule controls:
    """training, validation -> the scores of each of CONTROLS."""
    log:
        log_of("controls"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score",
    script:
        "../scripts/chain/controls.py"


rule contest:
    """training, validation -> every method's scores. The params are the keywords of `contest`."""
    log:
        log_of("contest"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        stages="fit dress score bootstrap",
    script:
        "../scripts/chain/contest.py"


rule league_table:
    """contests -> a table and figures. The param `archives` gives each one's kind of data."""
    log:
        log_of("league_table"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
    script:
        "../scripts/chain/league_table.py"


rule gather_claims:
    """tables of claims -> one table with all their rows."""
    log:
        log_of("gather_claims"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=200,
    script:
        "../scripts/chain/gather_claims.py"
