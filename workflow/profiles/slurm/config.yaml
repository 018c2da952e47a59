# ./run --profile slurm     Needs the extra `slurm`; see docs/cluster.md.
executor: slurm
jobs: 50
latency-wait: 60
default-resources:
  runtime: 30
