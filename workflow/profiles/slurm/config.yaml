# snakemake --profile workflow/profiles/slurm
# A flag replaces the whole key of its name, so `set-resources` and `set-threads` are left to you.
executor: slurm
jobs: 20
cores: 512 # of all jobs together
latency-wait: 60

# For every rule, and enough for the paper's sizes. docs/clusters.md says how to raise them.
default-resources:
  mem_mb: 4000
  runtime: 60 # minutes
  # slurm_partition: <name>
