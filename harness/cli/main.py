"""The `rngharness` program: finds the command and turns errors into exit statuses."""

import importlib
import pkgutil
import sys
import traceback
from collections.abc import Sequence
from typing import NoReturn

import click

from rngharness.cli import commands
from rngharness.core.errors import HarnessError, unknown_name
from rngharness.core.version import VERSION
from rngharness.workflows import process_tuning

EXIT_ERROR = 2
EXIT_INTERRUPTED = 130


class _Commands(click.Group):
    """Imports only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in self.list_commands(ctx):
            raise unknown_name("command", cmd_name, self.list_commands(ctx))
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="rngharness")
def program() -> None:
    """Certify random number generators, validate samplers and compare their efficiency.

    Exit status: 0 pass, 1 fail or regression, 2 error, 3 inconclusive, 130 interrupted.
    """


def execute(arguments: Sequence[str]) -> int:
    """Run one command line and give its exit status."""
    try:
        return int(program.main(arguments, "rngharness", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
        return EXIT_ERROR
    except HarnessError as error:
        click.echo(f"Error: {error}", err=True)
        return EXIT_ERROR
    except (click.Abort, KeyboardInterrupt):
        click.echo("Interrupted.", err=True)
        return EXIT_INTERRUPTED


def main() -> NoReturn:
    process_tuning.prepare()
    try:
        sys.exit(execute(sys.argv[1:]))
    except Exception:
        # Python's own status for a crash is 1, which a caller would take for a verdict.
        traceback.print_exc()
        click.echo("Error: this is a bug in rngharness; there is no verdict.", err=True)
        sys.exit(EXIT_ERROR)
