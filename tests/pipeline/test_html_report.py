"""`snakemake --report`, as a browser shows it."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import pytest

CAPTION = "*a* `b`_ |c| \\d {{ 1 + 1 }} {item} </script><b>é</b> &amp; http://localhost/x\n\n.. note:: e"
SHOWN = " ".join(CAPTION.split())


@pytest.fixture
def page(project):
    project.edit("paper.yaml", "Errors at t = 1.", f"{json.dumps(CAPTION)}\n    plot_caption: 1. A slope.")
    assert project.snakemake().returncode == 0

    def make():
        made = project.snakemake("--report", "report.html")
        assert made.returncode == 0, made.stderr
        return project.out / "report.html"

    return make


def variable(path, name):
    script = path.read_text(encoding="utf-8").partition('<script id="workflow-desc">')[2]
    return json.loads(re.search(rf"var {name} = (.*);\n", script)[1])


def texts(tag, html):
    """The text of each such element that holds no markup."""
    return [unescape(text).strip() for text in re.findall(rf"<{tag}>([^<]*)</{tag}>", html)]


def in_browser(path):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom" + " --no-sandbox" * (os.geteuid() == 0)
    command = ["chromium", *flags.split(), f"--user-data-dir={path.parent / 'browser'}", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout
    return re.sub(r"<script\b.*?</script>", "", dom, flags=re.S)


def test_one_offline_page_shows_captioned_tables_and_figures_by_paper(project, page):
    path = page()
    results = variable(path, "results")
    assert set(variable(path, "categories")["decay"]) == {"Figures", "Tables"}
    assert texts("p", results["results/decay/table1.csv"]["caption"]) == [f"Table 1. {SHOWN}"]
    assert texts("p", results["figures/decay/table1.png"]["caption"]) == ["Table 1. 1. A slope."]
    assert all(result["data_uri"].startswith("data:") for result in results.values())

    shown = in_browser(path) if shutil.which("chromium") else variable(path, "workflow_desc")
    assert texts("h2", shown) == ["Explicit Euler on decay"]
    assert texts("figcaption", shown) == [f"Table 1. {SHOWN}", "Table 1. 1. A slope.", "Table 2."]
    assert texts("td", shown)[-6:] == ["1", "0.9", "2", "0.81", "3", "0.729"]
    assert 'src="data:image/png' in shown
    assert not re.search(r'(src="|<link[^>]*href=")(?!data:)', shown)
    assert "out of date" not in shown

    project.edit("table2.csv", "0.810", "0.850")
    assert "out of date" in variable(page(), "workflow_desc")
