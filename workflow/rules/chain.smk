# The chain that every study shares. A study takes a step with `use rule fit as ... with:`.


LEAGUE = {
    **settings(CONFIG.league, "seed", "methods", "most_leads", "most_series"),
    "resamples": CONFIG.league.bootstrap_resamples,
}


rule split:
    """archive -> training, validation. `training` is its first start and the date of the split."""
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/split.py"


rule fit:
    """archive -> model. The params are the keywords of `fit`."""
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/fit.py"


rule diagnose:
    """archive -> false best members and error growth. The params are the keywords of `fit`."""
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/diagnose.py"


rule dress:
    """archive, model -> counts in bins. The params are the keywords of `dress_into_bins`."""
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/dress.py"


rule score:
    """dressed -> scores; or archive, model -> scores, for an archive too large to store binned."""
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/score.py"


rule bootstrap:
    """scores of each of the `systems` -> their means, uncertainties and paired gains."""
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/bootstrap.py"


rule contest:
    """training, validation -> every method's scores. The params are the keywords of `contest`."""
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/chain/contest.py"


rule league_table:
    """contests -> a table and figures. `archives` maps their names to their kind of data."""
    threads: 1
    resources:
        mem_mb=500,
    script:
        "../scripts/chain/league_table.py"


rule page:
    """template and `shown_in(sections)` -> one HTML page. The params are `title` and `sections`."""
    threads: 1
    resources:
        mem_mb=1000,
    script:
        "../scripts/report/page.py"


rule gather_claims:
    """tables of claims -> one."""
    threads: 1
    resources:
        mem_mb=200,
    script:
        "../scripts/report/gather_claims.py"
