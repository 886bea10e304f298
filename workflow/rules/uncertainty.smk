# Modelling uncertainty: samples of the model, each run under one record.


rule draw_samples:
    """Draw the Latin hypercube, and check every sample."""
    input:
        jobs.inputs("draw_samples"),
    output:
        jobs.output("draw_samples"),
    log:
        jobs.log("draw_samples"),
    params:
        run=jobs.run("draw_samples"),
    group:
        jobs.group("draw_samples")
    resources:
        **jobs.resources("draw_samples"),
    shell:
        COMMAND


rule analyse_samples:
    """Run one record on some samples, condensing each in turn."""
    input:
        jobs.inputs("analyse_samples"),
    output:
        jobs.output("analyse_samples"),
    log:
        jobs.log("analyse_samples"),
    params:
        run=jobs.run("analyse_samples"),
    group:
        jobs.group("analyse_samples")
    resources:
        **jobs.resources("analyse_samples"),
    shell:
        COMMAND
