"""The whole replication against a workflow with as many jobs that only import numpy and pandas.

Run `python benchmarks/pipeline.py`. Everything is written to a temporary folder.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from replicate.pipeline.locations import workflow_root

REPEATS = 2
EMPTY_WORKFLOW = """
rule all:
    input: expand("done/{{job}}", job=range({jobs}))

rule job:
    output: "done/{{job}}"
    shell: "'{python}' -c 'import numpy, pandas' && touch {{output}}"
"""


def timed(snakefile: Path, folder: Path) -> tuple[float, int]:
    """The seconds of a forced run, and its number of jobs."""
    # Both use the workflow's own scheduler, which is the faster one for the empty workflow too.
    command = [sys.executable, "-m", "snakemake", "--cores", "4", "--forceall", "--scheduler", "greedy"]
    command += ["--snakefile", str(snakefile), "--directory", str(folder)]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    start = time.perf_counter()
    log = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stderr
    return time.perf_counter() - start, int(re.findall(r"of (\d+) steps", log)[-1]) - 1


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        ours = (workflow_root() / "Snakefile", Path(scratch, "ours"))
        empty = (Path(scratch, "Snakefile"), Path(scratch, "empty"))
        first, jobs = timed(*ours)
        empty[0].write_text(EMPTY_WORKFLOW.format(jobs=jobs, python=sys.executable))
        pairs = [(timed(*ours)[0], timed(*empty)[0]) for _ in range(REPEATS)]
    warm, reference = map(min, zip(*pairs, strict=True))
    print(f"empty workflow, {jobs} jobs  {reference:6.1f} s")
    print(f"warm --forceall           {warm:6.1f} s  {warm / reference:.2f} times (target: at most 2)")
    print(f"first run, compiling      {first:6.1f} s  {first / reference:.2f} times (target: at most 4)")


if __name__ == "__main__":
    main()
