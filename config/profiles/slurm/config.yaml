# pulsefuse run paper --profile slurm. Copy this folder to add your partition and account.
executor: slurm
jobs: 100
local-cores: 2
scheduler: greedy
rerun-triggers: [mtime]
# Each retry asks for more memory and time.
retries: 2
keep-going: true
latency-wait: 60
