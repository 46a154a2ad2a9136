"""All that the Snakefile asks of the package."""

import re
import shlex
import sys
from typing import Any

from replicate.compare.yaml_files import Document
from replicate.errors import InputError
from replicate.pipeline import guard
from replicate.pipeline.config import select
from replicate.pipeline.plan import Plan

# The interpreter is named, so that no environment has to be active. -P keeps the run's folder off its path.
PYTHON = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
RUN_JOB = f"{PYTHON} -P -m replicate.pipeline.job {{input.job:q}} {{log:q}}"

_locks: list[object] = []


def prepare(workflow: Any) -> Plan:
    """Check the config and the papers, and write the jobs' files. Bad input ends the run with one message."""
    settings = workflow.config_settings
    try:
        # The files are read again, since Snakemake's reader passes over duplicate keys and knows no lines.
        plan = Plan(select(settings.configfiles, [Document(dict(settings.config), "--config")]))
        # A cluster job reads the Snakefile too, while the run that sent it holds the folder.
        if workflow.is_main_process:
            _locks.append(guard.take_folder())
            plan.write_job_files()
    except InputError as error:
        guard.say(str(error))
        sys.exit(error.exit_status)
    except OSError as error:
        guard.say(f"{error.filename}: {error.strerror}; put that right and run the same command again")
        sys.exit(1)
    return plan


def on_start(workflow: Any) -> None:
    guard.begin({job.rule.name for job in workflow.dag.needrun_jobs()})


def caption(plan: Plan, wildcards: Any, stage: str) -> str:
    """An output's caption in `snakemake --report`, escaped since that reads it as reStructuredText."""
    item = plan.item(wildcards.paper, wildcards.item)
    words = (stage == "plot" and item.plot_caption) or item.caption
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(f"{item.title}. {words}".split()))
