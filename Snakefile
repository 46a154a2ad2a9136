# `snakemake --cores 4` recomputes what config.yaml chooses, and writes REPORT.md.
# The config and the paper folders are read and checked by `prepare`, before any job starts.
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
from replicate.pipeline.workflow import RUN_JOB, on_error, on_start, prepare

inputs = prepare(workflow)


report: "workflow/report/workflow.rst"


wildcard_constraints:
    paper=NAME,
    item=NAME,


onstart:
    on_start(workflow)


onerror:
    on_error(workflow)


# The results are asked for too: a fresh clone has the report and the figures, but not them.
rule all:
    input:
        REPORT,
        CODECHECK,
        PROVENANCE,
        inputs("report"),
        inputs("aggregate"),


include: "workflow/rules/solve.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/report.smk"
