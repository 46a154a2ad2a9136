# `snakemake --cores 4` recomputes what config.yaml chooses, and writes REPORT.md.
# The config and the paper folders are read and checked by `prepare`, before any job starts.
from replicate.pipeline import guard
from replicate.pipeline.locations import (
    CODECHECK,
    OUTPUTS,
    PROVENANCE,
    REPORT,
    VERDICTS,
    job_file,
    log_file,
)
from replicate.pipeline.paper_format import NAME
from replicate.pipeline.workflow import RUN_JOB, caption, on_start, prepare

plan = prepare(workflow)


report: "workflow/report/workflow.rst"


wildcard_constraints:
    paper=NAME,
    item=NAME,


onstart:
    on_start(workflow)


onerror:
    guard.fail()


# The results are asked for too: a fresh clone has the report and the figures, but not them.
rule all:
    input:
        REPORT,
        CODECHECK,
        PROVENANCE,
        plan.inputs("report"),
        plan.inputs("aggregate"),


include: "workflow/rules/solve.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/report.smk"
