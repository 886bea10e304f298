# Records: fetched if the set is a named one, all checked before any analysis, and measured.


rule fetch_records:
    """Download and prepare a named set, on the host that starts the workflow."""
    input:
        jobs.inputs("fetch_records"),
    output:
        jobs.output("fetch_records"),
    log:
        jobs.log("fetch_records"),
    params:
        run=jobs.run("fetch_records"),
    localrule: True
    shell:
        COMMAND


rule check_records:
    """Read every record, and list all their faults at once. Only this host need see the files."""
    input:
        jobs.inputs("check_records"),
    output:
        jobs.output("check_records"),
    log:
        jobs.log("check_records"),
    params:
        run=jobs.run("check_records"),
    localrule: True
    shell:
        COMMAND


rule measure_records:
    """Intensities and spectra, for the report."""
    input:
        jobs.inputs("measure_records"),
    output:
        jobs.output("measure_records"),
    log:
        jobs.log("measure_records"),
    params:
        run=jobs.run("measure_records"),
    group:
        jobs.group("measure_records")
    resources:
        **jobs.resources("measure_records"),
    shell:
        COMMAND
