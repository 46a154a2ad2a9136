"""Writes REPORT.md, and the two records that go with it: the CODECHECK manifest and the provenance."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from replicate.compare.verdicts import read_verdicts
from replicate.files import write_atomically
from replicate.pipeline.locations import CODECHECK, REPORT, VERDICTS
from replicate.pipeline.provenance import write_provenance
from replicate.report.document import render_report


def run(job: dict[str, Any]) -> None:
    for copy, (source, _checksum) in job["copies"].items():
        write_atomically(copy, Path(source).read_bytes())
    manifest = [
        {"file": file, "comment": " ".join(comment.split())} for file, comment in _manifest(job["papers"])
    ]
    record = {"version": "https://codecheck.org.uk/spec/config/1.0/", "manifest": manifest}
    write_atomically(
        CODECHECK, yaml.safe_dump(record, explicit_start=True, sort_keys=False, allow_unicode=True, width=200)
    )
    write_atomically(REPORT, render_report(job["papers"], read_verdicts(VERDICTS), job["command"]))
    write_provenance(job["config"], [entry["file"] for entry in manifest])


def _manifest(papers: list[dict[str, Any]]) -> Iterator[tuple[str, str]]:
    yield str(REPORT), "The report"
    yield str(VERDICTS), "The verdict on each printed cell and claim"
    for paper in papers:
        for item in paper["items"]:
            for stage, kind in (("solve", "computed values"), ("plot", "figure")):
                if stage in item["files"]:
                    yield item["files"][stage], f"{paper['key']}, {item['title']} ({kind})"
