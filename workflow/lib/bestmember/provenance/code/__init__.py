"""Fingerprints of the code that a script reaches, so that an edit reruns the jobs that use it.

Snakemake sees only a rule's script, and not the library behind it. These modules close that gap, in
four steps:

1. `definitions` splits one source file into its top-level functions, classes and constants. Each
   gets a text that ignores comments, docstrings, layout and the version of Python, and a list of
   the names that it uses.
2. `fingerprint` follows those names from a script, through every import, and hashes the texts that
   it reaches. It also notes the installed packages at which it stops, and `packages` adds all that
   those require.
3. `cache` keeps the answers between runs, since parsing the library takes about a second.
4. `pinning` hands the fingerprint from the run that planned a job to the job itself, which fails if
   one of its source files is written in between.

The fingerprint and the packages' versions go into the stamp of each result. A later run computes
them again, and remakes the results whose stamps disagree.
"""
