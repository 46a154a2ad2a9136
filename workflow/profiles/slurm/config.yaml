# snakemake --profile workflow/profiles/slurm
# It adds to profiles/default. docs/clusters.md says how to name an account and a partition.
executor: slurm
jobs: 50
# The most that one Slurm job asks for: a group runs this many of its jobs at a time.
cores: 2

# Memory is in MB, and runtime in minutes.
default-resources:
  mem_mb: 1000
  runtime: 5
set-resources:
  solve: {mem_mb: 2000, runtime: 30}
  compare: {mem_mb: 1000, runtime: 3}
  plot: {mem_mb: 1000, runtime: 3}
  remark: {mem_mb: 1000, runtime: 3}
  aggregate: {mem_mb: 500, runtime: 3}
  report: {mem_mb: 500, runtime: 3}

# These take about a second each, far less than a wait in the queue.
groups:
  compare: short
  plot: short
  remark: short
  aggregate: summary
  report: summary
group-components:
  short: 20

# A shared disk can be slow to show what another node wrote.
latency-wait: 60
# One failed experiment does not cost the others their place in the queue.
keep-going: true
slurm-init-seconds-before-status-checks: 10
slurm-logdir: logs/slurm
