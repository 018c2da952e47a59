"""Set the claims of every scenario side by side."""

from bestmember.config.sensitivity import BASELINE
from bestmember.files import read_table
from bestmember.pipeline.job import current_job

job = current_job()
scenarios = {BASELINE: {}, **job.params.scenarios}
rows = [
    {"scenario": name, "changes": "; ".join(f"{k}: {v}" for k, v in changes.items()), **claim}
    for (name, changes), path in zip(scenarios.items(), job.input, strict=True)
    for claim in read_table(path)
]
job.write(rows, "scenarios")

columns = ("scenario", "changes", "published", "reproduced", "low", "high", "verdict")
gains = [row for row in rows if row["id"] == "ignorance_gain_lead2"]
job.write([{name: row[name] for name in columns} for row in gains], "published_gain")
