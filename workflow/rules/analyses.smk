# Analyses: one model, a batch of levels for each record, and the audit.


rule build_model:
    """Check that the model stands, condense it, and compile the kernel."""
    input:
        jobs.inputs("build_model"),
    output:
        jobs.output("build_model"),
    log:
        jobs.log("build_model"),
    params:
        run=jobs.run("build_model"),
    group:
        jobs.group("build_model")
    resources:
        **jobs.resources("build_model"),
    shell:
        COMMAND


rule analyse:
    """Run one record at some levels, reusing the analyses that are stored."""
    input:
        jobs.inputs("analyse"),
    output:
        jobs.output("analyse"),
    log:
        jobs.log("analyse"),
    params:
        run=jobs.run("analyse"),
    group:
        jobs.group("analyse")
    resources:
        **jobs.resources("analyse"),
    shell:
        COMMAND


rule audit:
    """Run one analysis again in direct OpenSeesPy."""
    input:
        jobs.inputs("audit"),
    output:
        jobs.output("audit"),
    log:
        jobs.log("audit"),
    params:
        run=jobs.run("audit"),
    group:
        jobs.group("audit")
    resources:
        **jobs.resources("audit"),
    shell:
        COMMAND
