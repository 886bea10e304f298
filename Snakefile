from spanrisk.cli.rules import COMMAND, Rules

jobs = Rules(config)


rule all:
    input:
        jobs.plan.goal.output,
    default_target: True


include: "workflow/rules/records.smk"
include: "workflow/rules/analyses.smk"
include: "workflow/rules/results.smk"
