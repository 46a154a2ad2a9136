"""Whole runs of a small paper through Snakemake."""

import hashlib
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import yaml


def written(project):
    return {name: (project.out / name).stat().st_mtime_ns for name in project.outputs()}


def test_a_paper_of_format_1_gets_its_verdicts(finished_project):
    verdicts = finished_project.verdicts()
    fixed = "paper item row column published computed tolerance verdict variant variant_value note"
    assert list(verdicts[0])[:11] == fixed.split()
    assert [row["verdict"] for row in verdicts] == ["reproduced"] * 7
    assert verdicts[-1]["published"] == "0.729"


def test_every_link_of_the_report_leads_somewhere(finished_project):
    links = re.findall(r"\]\(([^#)]+)(?:#L(\d+))?\)", (finished_project.out / "REPORT.md").read_text())
    assert len(links) > 6
    for target, line in links:
        path = finished_project.out / unquote(target)
        assert path.is_file()
        assert not line or path.read_text().splitlines()[int(line) - 1].startswith("def ")


def test_the_manifest_and_the_provenance_list_the_real_outputs(finished_project):
    out = finished_project.out
    manifest = yaml.safe_load((out / "codecheck.yml").read_text())["manifest"]
    provenance = json.loads((out / "results/provenance.json").read_text())
    files = [entry["file"] for entry in manifest if entry["comment"]]
    assert {"REPORT.md", "results/decay/table2.csv", "figures/decay/table1.png"} < set(files)
    assert provenance["checksums"] == {
        file: hashlib.sha256((out / file).read_bytes()).hexdigest() for file in files
    }
    assert {"commit", "versions", "config", "host", "finished"} < set(provenance)


def test_only_what_is_stale_is_rerun(project, finished_project):
    assert project.run("--cores", "1").returncode == 0
    assert project.outputs() == finished_project.outputs()

    first = written(project)
    assert project.run().returncode == 0
    assert written(project) == first

    project.edit("table2.csv", "0.810", "0.850")
    assert "1 unexplained" in project.run().stdout
    second = written(project)
    rewritten = {name for name in first if first[name] != second[name]}
    assert rewritten == {"results/decay/verdicts/table2.csv", "results/verdicts.csv", "REPORT.md"}

    program, *arguments = shlex.split(
        re.findall(r"remake: `(.*)`", (project.out / "REPORT.md").read_text())[1]
    )
    subprocess.run([Path(sys.executable).with_name(program), *arguments], cwd=project.out, check=True)
    assert {name for name, time in written(project).items() if second[name] != time} == {
        "results/decay/table2.csv"
    }


def test_an_edit_to_a_file_that_only_running_shows_is_noticed(project):
    (project.folder / "step.txt").write_text("0.1")
    step = "float(open(__file__.rsplit('/', 2)[0] + '/step.txt').read())"
    project.edit("experiments.py", "(0, 0.3), 0.1", f"(0, 0.3), {step}")
    only = ("--config", "items={decay: [table2]}")
    assert "3 reproduced" in project.run(*only).stdout
    (project.folder / "step.txt").write_text("0.11")
    assert "3 unexplained" in project.run(*only).stdout
    second = written(project)
    assert project.run(*only).returncode == 0
    assert written(project) == second


def test_a_committed_report_does_not_stop_the_computing(project, finished_project):
    shutil.copytree(finished_project.out, project.out, ignore=shutil.ignore_patterns("results", ".snakemake"))
    assert project.snakemake().returncode == 0
    assert project.outputs() == finished_project.outputs()


def test_an_exception_in_an_experiment_is_reported_with_its_place(project):
    project.edit("experiments.py", '{"n": [1, 2, 3]', '{"n": [1, 2, 3 / 0]')
    failed = project.run("--config", "items={decay: [table2]}")
    assert failed.returncode == 1
    assert "experiments.py, line 18, in table2: ZeroDivisionError" in failed.stderr
    assert "Traceback" not in failed.stderr
