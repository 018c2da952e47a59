# For ./run, and through the link `profiles` for plain snakemake.
__use_yte__: true
__definitions__:
  - import sys
  - from bestmember.pipeline.arguments import refuse_misread_config
  - refuse_misread_config(sys.argv)

# The run holds a lock that it cannot leave behind when killed, and the next one just goes on.
nolock: true
rerun-incomplete: true
scheduler: greedy
quiet: [host]
