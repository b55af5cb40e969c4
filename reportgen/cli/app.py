"""The list of commands."""

from typing import Annotated

import typer

from reportgen.cli import archive, build, crosscheck, methods, simulate, validate
from reportgen.version import __version__

_COMMANDS = {
    command.__name__: command
    for module in (build, simulate, validate, crosscheck, archive, methods)
    for command in module.COMMANDS
}


def make_app(called: str | None = None) -> typer.Typer:
    """With only the `called` command, if it is one: setting up all their options takes a while."""
    app = typer.Typer(
        help="Statistical appendices for time-to-event trials. "
        "Exit status: 0 done, 1 a check failed, 2 the input or the call is wrong.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_common)
    for name, command in _COMMANDS.items():
        if name == called or called not in _COMMANDS:
            app.command()(command)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"reportgen {__version__}")
        raise typer.Exit


def _common(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """The options that come before a command."""
