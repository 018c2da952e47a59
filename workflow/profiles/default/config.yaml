# The launcher compares stamps and forces what is stale; file times and script times must not.
rerun-triggers: [params, input]
max-checksum-file-size: 0
# The launcher holds a lock that a killed run cannot leave behind, and such a run just goes on.
nolock: true
rerun-incomplete: true
scheduler: greedy
quiet: [host]
