"""The `replicate` command: finds the subcommand, and turns bad input into exit status 2."""

from importlib import import_module
from typing import Any

import click

from replicate.errors import InputError

COMMANDS = ("audit", "check", "method", "new", "run")


class BadInput(click.ClickException):
    exit_code = InputError.exit_status


class Commands(click.Group):
    """Imports a subcommand's module only when it is asked for, to keep start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return getattr(import_module(f"replicate.cli.{cmd_name}"), cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise BadInput(str(error)) from None
        except OSError as error:
            if error.filename is None:
                raise
            raise BadInput(f"{error.filename}: {error.strerror}") from None


@click.group(cls=Commands)
@click.version_option(package_name="multistep-replicate")
def main() -> None:
    """Recompute the tables and claims of papers on linear multistep methods."""
