"""The records of what made each result, and the check of results against those records.

A result holds a *stamp* and has a *receipt* (`stamps`), and each run leaves an entry in the
*history* (`history`). `freshness` compares the receipts with today's code and settings, `lineage`
follows them back from one file, and `ro_crate` exports them. Nothing here imports Snakemake.
"""
