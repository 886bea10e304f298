# The assessments that a study may name beside its seismic one.


rule scour:
    """A pier's reliability against scour."""
    input:
        jobs.inputs("scour"),
    output:
        jobs.output("scour"),
    log:
        jobs.log("scour"),
    params:
        run=jobs.run("scour"),
    group:
        jobs.group("scour")
    resources:
        **jobs.resources("scour"),
    shell:
        COMMAND


rule rank:
    """An inventory, ranked by annual risk from scour."""
    input:
        jobs.inputs("rank"),
    output:
        jobs.output("rank"),
    log:
        jobs.log("rank"),
    params:
        run=jobs.run("rank"),
    group:
        jobs.group("rank")
    resources:
        **jobs.resources("rank"),
    shell:
        COMMAND


rule truss:
    """The system reliability of a truss under a train."""
    input:
        jobs.inputs("truss"),
    output:
        jobs.output("truss"),
    log:
        jobs.log("truss"),
    params:
        run=jobs.run("truss"),
    group:
        jobs.group("truss")
    resources:
        **jobs.resources("truss"),
    shell:
        COMMAND
