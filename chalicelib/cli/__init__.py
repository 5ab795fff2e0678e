"""The `stationhouse` command. Each module of `commands` is the subcommand of that name."""

import pkgutil
from importlib import import_module
from typing import Any

import click

from chalicelib import __version__
from chalicelib.cli import commands
from chalicelib.errors import StationError


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name.rstrip("_").replace("_", "-") for name in names)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module in pkgutil.iter_modules(commands.__path__):
            # A trailing underscore lets a module be called `import_`.
            if module.name.rstrip("_").replace("_", "-") == cmd_name:
                command: click.Command = import_module(f"{commands.__name__}.{module.name}").command
                return command
        return None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except StationError as error:
            raise click.ClickException(error.message) from None


@click.group(cls=_Commands)
@click.version_option(__version__, prog_name="stationhouse")
def main() -> None:
    """Run a community radio station, on this machine or on AWS."""
