"""`replicate new`: a small paper folder that runs as it is."""

import shlex
from pathlib import Path

import click

from replicate.errors import InputError
from replicate.files import write_atomically

TEMPLATE = Path(__file__).with_name("new_paper")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def new(folder: Path) -> None:
    """Write a small working paper folder to edit."""
    files = sorted(path for path in TEMPLATE.iterdir() if path.is_file())
    if taken := [path.name for path in files if (folder / path.name).exists()]:
        raise InputError(f"{folder}: it already holds {', '.join(taken)}; nothing was written")
    for path in files:
        write_atomically(folder / path.name, path.read_bytes())
    click.echo(f"Wrote {', '.join(path.name for path in files)} in {folder}. To run it:")
    # A bare name could be taken for a built-in key.
    paper = str(folder) if len(folder.parts) > 1 else f"./{folder}"
    click.echo(f"  replicate run --paper {shlex.quote(paper)} --out out")
