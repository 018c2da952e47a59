# The replication article, which is typeset from an export of five studies' results.
#
# From common.smk: CONFIG, ENVIRONMENT, PIPELINE, benchmark_of, log_of and result.

from bestmember.claims.qualifiers import KEPT_STAND_IN_TABLE, read_flips
from bestmember.config.changes import find_changes_from_defaults, format_value
from bestmember.provenance.paths import ARTICLE

ARTICLE_STUDIES = ["lorenz95", "stations", "rank_dressing", "resolution", "perturbations"]
#: The figures that it shows, and their printed widths.
ARTICLE_FIGURES = {
    "lorenz95/figures/fig01_false_best_member.png": "74mm",
    "lorenz95/figures/fig04_false_best_members.png": "74mm",
    "lorenz95/figures/fig05_error_growth.png": "150mm",
    "lorenz95/figures/fig06_dressed_cases.png": "150mm",
    "lorenz95/figures/fig07_skill_by_lead.png": "150mm",
    "lorenz95/figures/fig08_skill_by_size.png": "150mm",
}
ARTICLE_CONFIG = CONFIG.model_dump(mode="json", include={"seed", *ARTICLE_STUDIES})


rule article_typeset:
    input:
        [result(f"{study}/claims.csv") for study in ARTICLE_STUDIES],
        [result(name) for name in ARTICLE_FIGURES],
        sorted(map(str, (PIPELINE / "workflow" / "report" / "article").glob("*.typ"))),
    output:
        result(ARTICLE),
    log:
        log_of("article/typeset"),
    benchmark:
        benchmark_of("article/typeset")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
    params:
        studies=ARTICLE_STUDIES,
        figures=ARTICLE_FIGURES,
        # The folder's own table would make every run wait for the slow target `stand_ins`.
        flips=read_flips(KEPT_STAND_IN_TABLE),
        settings=ARTICLE_CONFIG["lorenz95"],
        changes=[
            f"{change.key}={format_value(change.new)}"
            for change in find_changes_from_defaults(ARTICLE_CONFIG)
        ],
    script:
        "../scripts/article/typeset.py"


rule article:
    """The replication article, with the results that it quotes."""
    input:
        rules.article_typeset.output,
