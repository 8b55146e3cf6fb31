# pulsefuse run paper --profile slurm. Your own profile of this name is laid over it (docs/cluster.md).
executor: slurm
jobs: 100
local-cores: 2
scheduler: greedy
rerun-triggers: [mtime]
# Each retry asks for more memory and time.
retries: 2
keep-going: true
latency-wait: 60
# Snakemake removes a job's log before it tries again, so its own must keep the error.
show-failed-logs: true
