"""Turn any report into its files."""

import sys
from collections.abc import Sequence
from pathlib import Path

from reportgen.analysis.stored import Files
from reportgen.outputs.document import Document
from reportgen.writers.html import to_html
from reportgen.writers.pdf import pango_command, pango_version, to_pdf
from reportgen.writers.templates import Templates


def report_files(
    document: Document, stem: str, templates: Templates | None = None, fonts: Sequence[Path] = ()
) -> Files:
    """`stem`.pdf and `stem`.html. Without Pango, the HTML alone, and a line on how to get it."""
    html = to_html(document, templates)
    files = {}
    if pango_version():
        files[f"{stem}.pdf"] = to_pdf(html, fonts)
    else:
        say_pdf_left_out(f"{stem}.pdf")
    return files | {f"{stem}.html": html.encode()}


def say_pdf_left_out(name: str) -> None:
    print(
        f"reportgen: {name} is left out, because the Pango library is missing. "
        f"Run this, and then build again:\n    {pango_command()}",
        file=sys.stderr,
    )
