# The report and the table of all claims. They cover the studies that were asked for, and any
# others that the results folder already holds.

REPORT = [result("report.html"), result("claims.csv")]
PUBLIC_CLAIMS = [file for file in PUBLIC_DATA if Path(file).name.endswith("_claims.csv")]

#: Each study's claims, figures and tables.
SHOWN = {
    **{study: getattr(rules, study).input for study in STUDIES},
    "public_data": [
        *(file for file in PUBLIC_DATA if file not in PUBLIC_CLAIMS),
        result("public_data/claims.csv"),
    ],
    "sensitivity": SENSITIVITY,
}


def is_reported(study):
    present = {each for each, files in SHOWN.items() if any(Path(f).exists() for f in files)}
    asked = set(workflow.dag_settings.targets)
    if "all" in asked or not (present | asked) & SHOWN.keys():
        asked.update(STUDIES)
    if "public_data" in asked:
        asked.add("league")
    return study in present | asked


def parameters_of(study):
    section = getattr(CONFIG, study, None)
    keys = [key for key in type(section).model_fields if key != "base_url"] if section else []
    return {"seed": CONFIG.seed, **(section.model_dump(mode="json", include=keys) if keys else {})}


def reported_sections(wildcards):
    return [
        report_section(study, files, parameters_of(study))
        for study, files in SHOWN.items()
        if is_reported(study)
    ]


use rule gather_claims as public_data_claims with:
    input:
        PUBLIC_CLAIMS,
    output:
        result("public_data/claims.csv"),
    log:
        log_of("public_data/claims"),
    benchmark:
        benchmark_of("public_data/claims")


use rule gather_claims as all_claims with:
    input:
        lambda wildcards: [result(s["claims"]) for s in reported_sections(wildcards) if s["claims"]],
    output:
        result("claims.csv"),
    log:
        log_of("claims"),
    benchmark:
        benchmark_of("claims")


use rule page as report_page with:
    input:
        lambda wildcards: shown_in(reported_sections(wildcards)),
        template=REPORT_TEMPLATE,
    output:
        result("report.html"),
    log:
        log_of("report"),
    benchmark:
        benchmark_of("report")
    params:
        title="Best-member dressing: what reproduces",
        sections=reported_sections,
