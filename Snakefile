from spanrisk.cli.rules import COMMAND, Rules

jobs = Rules(config, workflow)


rule all:
    input:
        jobs.plan.goal.output,


include: "workflow/rules/records.smk"
include: "workflow/rules/analyses.smk"
include: "workflow/rules/uncertainty.smk"
include: "workflow/rules/assessments.smk"
include: "workflow/rules/results.smk"
