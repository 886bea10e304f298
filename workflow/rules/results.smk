# Results: fits, the report, and their copy in results/.


rule fit:
    """Gather the demand table and fit it. Only this rule reads the limits."""
    input:
        jobs.inputs("fit"),
    output:
        jobs.output("fit"),
    log:
        jobs.log("fit"),
    params:
        run=jobs.run("fit"),
    group:
        jobs.group("fit")
    resources:
        **jobs.resources("fit"),
    shell:
        COMMAND


rule report:
    """Draw the figures and write the page."""
    input:
        jobs.inputs("report"),
    output:
        jobs.output("report"),
    log:
        jobs.log("report"),
    params:
        run=jobs.run("report"),
    group:
        jobs.group("report")
    resources:
        **jobs.resources("report"),
    shell:
        COMMAND


rule publish:
    """Copy the report and its tables to results/."""
    input:
        jobs.inputs("publish"),
    output:
        jobs.output("publish"),
    log:
        jobs.log("publish"),
    params:
        run=jobs.run("publish"),
    localrule: True
    shell:
        COMMAND
