"""REPORT.md, from the papers' own words and the verdicts."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from replicate.compare.verdicts import Verdict
from replicate.report import markdown, tables
from replicate.report.findings import findings

TEMPLATES = Path(__file__).with_name("templates")


def render_report(papers: Sequence[Mapping[str, Any]], verdicts: Sequence[Verdict], command: str) -> str:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        text=markdown.text,
        paragraphs=markdown.paragraphs,
        code=markdown.code,
        maths=markdown.maths,
        citation=citation,
    )
    return environment.get_template("report.md.j2").render(
        papers=papers,
        verdicts=verdicts,
        command=command,
        findings=findings,
        tables=tables,
        link=markdown.link,
        read=lambda path: Path(path).read_text(encoding="utf-8"),
    )


def citation(source: Mapping[str, Any]) -> str:
    parts = [*map(markdown.text, source["authors"]), f"*{markdown.text(source['title'])}*"]
    parts += [markdown.text(source[key]) for key in ("venue", "year") if source[key]]
    if doi := source["doi"].removeprefix("https://doi.org/").removeprefix("doi:"):
        parts.append(f"[doi:{markdown.text(doi)}](https://doi.org/{quote(doi)})")
    return f"{', '.join(parts)}. {markdown.text(source['note'])}".strip()
