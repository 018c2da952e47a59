"""A *deposit*: one zip file with results, their records, and the code that made them.

`packing` writes a deposit, `verifying` checks one without running any of it, and `rerunning`
regenerates its results. `layout` names the files in it.
"""
