rule plot:
    """Draw one figure."""
    input:
        lambda wildcards: plan.inputs("plot", **wildcards),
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
    params:
        caption=lambda wildcards: caption(plan, wildcards, "plot"),
    shell:
        RUN_JOB
