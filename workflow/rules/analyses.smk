# Analyses: one model, a batch of levels for each record, and the audit.
# No analysis starts until every scenario's records, model and samples have passed their checks.


rule build_model:
    """Check that the model is stable under gravity, condense it, and compile the kernels."""
    input:
        spec="work/specs/build_model/{key}.json",
        like=plan.files("like"),
    output:
        "work/models/{key}.json",
    log:
        "work/logs/build_model/{key}.log",
    wildcard_constraints:
        key=plan.pending("build_model"),
    group:
        "prepare"
    priority: 5  # so that a sweep's impossible cell stops the run before its analyses
    resources:
        mem_mb=per_attempt(2000),
        runtime=doubling(10),
    params:
        script=script("build_model.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"


rule analyse:
    """Run some records at some levels, reusing the analyses that are stored."""
    input:
        spec="work/specs/analyse/{key}.json",
        model="work/models/{model}.json",
        records=plan.files("records"),
        all_models=plan.files("models"),
        samples=plan.files("samples"),
    output:
        "work/demands/{model}/{key}.json",
    log:
        "work/logs/analyse/{model}/{key}.log",
    wildcard_constraints:
        key=plan.pending("analyse"),
    group:
        plan.analysis_group
    priority: 3  # jobs that others wait for go first, then long ones, to keep all cores busy
    resources:
        mem_mb=per_attempt(1500),
        runtime=plan.analysis_minutes(start_up=2),
    params:
        script=script("analyse.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"


rule audit:
    """Run one analysis again in direct OpenSeesPy."""
    input:
        spec="work/specs/audit/{key}.json",
        model="work/models/{model}.json",
        records=plan.files("records"),
        demands=plan.files("demands"),
    output:
        "work/audits/{model}/{key}.json",
    log:
        "work/logs/audit/{model}/{key}.log",
    wildcard_constraints:
        key=plan.pending("audit"),
    group:
        "finish"
    priority: 1
    resources:
        mem_mb=per_attempt(1500),
        runtime=doubling(10),
    params:
        script=script("audit.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"
