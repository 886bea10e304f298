# Results: fits, the model's check, the report, and their copy in results/.


rule fit:
    """Gather the demand table and fit it. Only this rule reads the limits."""
    input:
        spec="work/specs/fit/{key}.json",
        demands=plan.files("demands"),
        records=plan.files("records"),
        model=plan.files("model"),
        samples=plan.files("samples"),
    output:
        "work/fit/{key}.json",
    log:
        "work/logs/fit/{key}.log",
    wildcard_constraints:
        key=plan.pending("fit"),
    group:
        "finish"
    resources:
        mem_mb=per_attempt(2000),
        runtime=doubling(15),
    params:
        script=script("fit.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"


rule fit_sweep:
    """Fit each cell of a sweep by the default method, or one equation to its samples."""
    input:
        spec="work/specs/fit_sweep/{key}.json",
        demands=plan.files("demands"),
        records=plan.files("records"),
        models=plan.files("models"),
    output:
        "work/fit_sweep/{key}.json",
    log:
        "work/logs/fit_sweep/{key}.log",
    wildcard_constraints:
        key=plan.pending("fit_sweep"),
    group:
        "finish"
    resources:
        mem_mb=per_attempt(2000),
        runtime=doubling(30),
    params:
        script=script("fit_sweep.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"


rule check_model:
    """Measure the model's mass, modes and pushovers, and draw that part of the report."""
    input:
        spec="work/specs/check_model/{key}.json",
        ready=plan.files("ready"),
    output:
        "work/checked_models/{key}.json",
    log:
        "work/logs/check_model/{key}.log",
    wildcard_constraints:
        key=plan.pending("check_model"),
    group:
        "finish"
    priority: 2  # after the analyses, it fills a core while the longest audit runs
    resources:
        mem_mb=per_attempt(2000),
        runtime=doubling(15),
    params:
        script=script("check_model.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"


rule report:
    """Draw the figures and write the page."""
    input:
        spec="work/specs/report/{key}.json",
        fit=plan.files("fit"),
        models=plan.files("models"),
        check=plan.files("check"),
        records=plan.files("records"),
        audits=plan.files("audits"),
        assessments=plan.files("assessments"),
    output:
        "work/report/{key}.json",
    log:
        "work/logs/report/{key}.log",
    wildcard_constraints:
        key=plan.pending("report"),
    group:
        "finish"
    resources:
        mem_mb=per_attempt(2000),
        runtime=doubling(10),
    params:
        script=script("report.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"


rule publish:
    """Copy the report and its tables to results/."""
    input:
        spec="work/specs/publish/{key}.json",
        report=plan.files("report"),
    output:
        files="work/publish/{key}.json",
        demands="work/publish/{key}/demands.csv",
    log:
        "work/logs/publish/{key}.log",
    wildcard_constraints:
        key=plan.pending("publish"),
    localrule: True
    params:
        script=script("publish.py"),
    shell:
        "{params.script:q} {input.spec:q} {output.files:q} {log:q}"
