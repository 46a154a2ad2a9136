rule plot:
    """Draw one figure."""
    input:
        lambda wildcards: inputs("plot", **wildcards),
        job=job_file("plot"),
    output:
        report(
            OUTPUTS["plot"],
            caption="../report/item.rst",
            category="{paper}",
            subcategory="Figures",
            labels={"item": "{item}"},
        ),
    log:
        log_file("plot"),
    shell:
        RUN_JOB
