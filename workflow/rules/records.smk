# Records: fetched if the set is a named one, all checked before any analysis, and measured.


rule fetch_records:
    """Download and prepare a named set, on the host that starts the workflow."""
    input:
        spec="work/specs/fetch_records/{key}.json",
    output:
        "work/records/fetched/{key}.json",
    log:
        "work/logs/fetch_records/{key}.log",
    wildcard_constraints:
        key=plan.pending("fetch_records"),
    localrule: True
    params:
        script=script("fetch_records.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"


rule check_records:
    """Read every record, and list all their errors at once. Compute nodes need not see the files."""
    input:
        spec="work/specs/check_records/{key}.json",
        sets=plan.files("sets"),
    output:
        "work/records/checked/{key}.json",
    log:
        "work/logs/check_records/{key}.log",
    wildcard_constraints:
        key=plan.pending("check_records"),
    localrule: True
    priority: 6  # it is short, and a bad record should stop the run at once
    params:
        script=script("check_records.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"


rule measure_records:
    """Compute the records' intensity measures and spectra."""
    input:
        spec="work/specs/measure_records/{key}.json",
        records=plan.files("records"),
        model=plan.files("model"),
    output:
        "work/records/measured/{key}.json",
    log:
        "work/logs/measure_records/{key}.log",
    wildcard_constraints:
        key=plan.pending("measure_records"),
    group:
        "prepare"
    priority: 4
    resources:
        mem_mb=per_attempt(1000),
        runtime=doubling(5),
    params:
        script=script("measure_records.py"),
    shell:
        "{params.script:q} {input.spec:q} {output:q} {log:q}"
