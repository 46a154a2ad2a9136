rule compare:
    """Give one item's printed cells and claims their verdicts."""
    input:
        lambda wildcards: inputs("compare", **wildcards),
        job=job_file("compare"),
    output:
        OUTPUTS["compare"],
    log:
        log_file("compare"),
    shell:
        RUN_JOB


rule aggregate:
    """Join all the verdicts in one table."""
    input:
        inputs("aggregate"),
        job=job_file("aggregate"),
    output:
        report(
            str(VERDICTS),
            caption="../report/verdicts.rst",
            category="All papers",
            labels={"item": "verdicts"},
        ),
    log:
        log_file("aggregate"),
    shell:
        RUN_JOB
