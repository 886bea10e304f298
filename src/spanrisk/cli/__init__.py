"""The command line. With the workflow, it is all that knows Snakemake."""
