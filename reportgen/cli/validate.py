"""The command that checks the installed product against published and reference values."""

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.build import Out

Folder = Annotated[
    Path | None,
    typer.Option(
        "--data",
        metavar="FOLDER",
        envvar="REPORTGEN_EXTERNAL_DATA",
        show_envvar=True,
        help="The folder of the examples whose data are not shipped.",
    ),
]


def validate(out: Out, data: Folder = None) -> None:
    """Check this installation against the papers, SAS and R, and write a report."""
    from reportgen.validate.checks import FAILED, with_verdict
    from reportgen.validate.report import outcome, provisos
    from reportgen.validate.run import run_checks, write_report

    checks = run_checks(data)
    write_report(checks, out)
    typer.echo(outcome(checks))
    typer.echo(provisos(checks))
    typer.echo(f"Wrote the validation report to {out}", err=True)
    if with_verdict(checks, FAILED):
        raise typer.Exit(1)


COMMANDS = (validate,)
