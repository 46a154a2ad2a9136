"""results/provenance.json: the only output that holds times, dates and details of the host."""

import hashlib
import json
import os
import platform
import subprocess
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from replicate.files import write_atomically
from replicate.pipeline.locations import PACKAGE, PROVENANCE, workflow_root

DISTRIBUTION = "multistep-replicate"
LIBRARIES = (
    "jinja2",
    "llvmlite",
    "matplotlib",
    "mpmath",
    "numba",
    "numpy",
    "pandas",
    "scipy",
    "snakemake",
    "sympy",
)


def write_provenance(config: dict[str, Any], files: Sequence[str]) -> None:
    record = {
        "format": 1,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        **_commit(),
        "host": {"name": platform.node(), "system": platform.platform(), "cpus": os.cpu_count()},
        "versions": {"python": platform.python_version()}
        | {name: metadata.version(name) for name in (DISTRIBUTION, *LIBRARIES)},
        "config": config,
        "checksums": {file: hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in files},
        "written": {
            file: datetime.fromtimestamp(Path(file).stat().st_mtime, UTC).isoformat(timespec="seconds")
            for file in files
        },
    }
    write_atomically(PROVENANCE, json.dumps(record, indent=1, ensure_ascii=False) + "\n")


def _commit() -> dict[str, Any]:
    """The commit of the code: a checkout's, or the one installed from a git URL. A plain wheel has none."""
    root = workflow_root()
    if (root / ".git").exists():
        changes = _git(root, "status", "--porcelain", "--", str(PACKAGE), "workflow", "Snakefile")
        return {"commit": _git(root, "rev-parse", "HEAD") or None, "uncommitted_changes": bool(changes)}
    origin = json.loads(metadata.distribution(DISTRIBUTION).read_text("direct_url.json") or "{}")
    return {"commit": origin.get("vcs_info", {}).get("commit_id"), "uncommitted_changes": None}


def _git(root: Path, *arguments: str) -> str:
    try:
        command = ["git", "--no-optional-locks", *arguments]
        return subprocess.run(command, cwd=root, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""
