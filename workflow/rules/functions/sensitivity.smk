# The functions of ../sensitivity.smk, which defines or explains the other names that they use.


def claims_of(scenario):
    """Return the path of a scenario's table of claims."""
    return result(f"{scenario.folder}/claims.csv")


def label_tables(entry):
    """Map the label of each scenario of an entry to its table of claims, the study's among them."""
    own = Scenario.unchanged(CONFIG, entry.study)
    if not entry.listed:
        return {BASELINE: claims_of(own), entry.name: claims_of(entry.runs[0])}
    (key,) = entry.swept
    # If the entry changes other keys too, then the study differs from its runs in more than this.
    shown = [*entry.runs, own] if len(entry.changes) == 1 else entry.runs
    tables = [(find_value(each.config, entry.study, key), claims_of(each)) for each in shown]
    if all(isinstance(value, int | float) for value, _ in tables):
        tables.sort(key=lambda pair: pair[0])
    return {format_value(value): table for value, table in tables}
