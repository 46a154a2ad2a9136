rule remark:
    """Word one finding that gets no verdict."""
    input:
        lambda wildcards: inputs("remark", **wildcards),
        job=job_file("remark"),
    output:
        OUTPUTS["remark"],
    log:
        log_file("remark"),
    shell:
        RUN_JOB


rule report:
    """Write the report, the CODECHECK manifest and the provenance."""
    input:
        inputs("report"),
        job=job_file("report"),
    output:
        REPORT,
        CODECHECK,
        PROVENANCE,
    log:
        log_file("report"),
    shell:
        RUN_JOB
