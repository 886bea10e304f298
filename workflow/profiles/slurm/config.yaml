# `spanrisk run --profile slurm`. To change it, copy this folder and give the copy's path.
executor: slurm
jobs: 50 # allocations at once
cores: 1 # of one allocation; the jobs of a group share them
local-cores: 1 # on the login node, which fetches and checks the records
retries: 2 # each with twice the time, and more memory
latency-wait: 60 # seconds for a node's files to show on the login node
slurm-init-seconds-before-status-checks: 10
group-components: # how many independent short jobs share an allocation
  prepare: 10
  analyses: 10
  finish: 10
# default-resources:
#   slurm_account: bridges
#   slurm_partition: short
