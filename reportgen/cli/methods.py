"""The command that lists the methods."""

from reportgen.cli.output import FormatOption, PrintedFormat, print_table


def methods(style: FormatOption = PrintedFormat.TABLE) -> None:
    """List the methods, with what each estimates and its source."""
    from reportgen import api

    print_table(api.methods(), style)


COMMANDS = (methods,)
