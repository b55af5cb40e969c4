"""The command that checks a study with a second program."""

from typing import Any

import typer

from reportgen.cli.build import Out, SourcePath
from reportgen.cli.options import with_study_options
from reportgen.cli.output import FormatOption, PrintedFormat, print_table


@with_study_options
def crosscheck(
    source: SourcePath, out: Out, options: dict[str, Any], style: FormatOption = PrintedFormat.TABLE
) -> None:
    """Write an R program that works the results out again, run it, and list what differs."""
    from reportgen.crosscheck.program import FOLDER, PROGRAM
    from reportgen.study.read import open_source
    from reportgen.validate.crosscheck import crosscheck

    found = crosscheck(open_source(source, options), out)
    if len(found.differences) or style is not PrintedFormat.TABLE:
        print_table(found.differences, style)
    lines = [
        f"Wrote and ran {out / FOLDER / PROGRAM}. {found.why_exported}".rstrip(),
        f"Values that agree with R: {found.agreeing:,}.",
        f"Values or rows that differ: {len(found.differences):,}.",
        f"Values that have no counterpart in R: {found.unchecked:,}"
        + (f", from {', '.join(found.unchecked_methods)}." if found.unchecked else "."),
    ]
    typer.echo("\n".join(lines), err=True)
    if len(found.differences):
        raise typer.Exit(1)


COMMANDS = (crosscheck,)
