PYTHON ?= python3
CORES ?= 4

.PHONY: replicate test test-slurm lint schemas

replicate: .venv/installed
	.venv/bin/snakemake --cores $(CORES)

test: .venv/installed
	.venv/bin/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

test-slurm: .venv/installed
	bash .ci/slurm

lint: .venv/installed
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/snakefmt --check Snakefile workflow
	.venv/bin/lint-imports
	.venv/bin/mypy

SCHEMA = .venv/bin/python -c 'import json, pkgutil, sys; print(json.dumps(pkgutil.resolve_name(sys.argv[1]).model_json_schema(), indent=2))'
schemas: .venv/installed
	$(SCHEMA) replicate.pipeline.config:Config > workflow/schemas/config.schema.json
	$(SCHEMA) replicate.pipeline.paper_format:PaperSpec > workflow/schemas/paper.schema.json

# The marker is written last, so that an install that was cut short is done again.
.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else \
	"This project needs Python 3.11 or newer, and $(PYTHON) is %d.%d. Name a newer one: make PYTHON=python3.12" % sys.version_info[:2])'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --constraint requirements.lock uv
	.venv/bin/uv pip install --quiet --python .venv --compile-bytecode --requirements requirements.lock --editable .
	.venv/bin/python -m compileall -q src
	touch $@
