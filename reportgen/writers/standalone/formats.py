"""The formats in which an output can be written. A new one is a function and a line here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen.errors import InputError
from reportgen.outputs.pagination import Paginated, paginate
from reportgen.outputs.standalone import Standalone
from reportgen.writers.rtf import outputs_rtf
from reportgen.writers.standalone.images import png_pages, svg_pages
from reportgen.writers.standalone.pages import output_html, output_pdf
from reportgen.writers.templates import Templates

Writer = Callable[[Paginated, Templates | None, Sequence[Path]], list[bytes]]
Binder = Callable[[Sequence[Paginated], str, Sequence[Path]], bytes]


@dataclass(frozen=True)
class OutputFormat:
    write: Writer  # gives one file, or one for each page if the format has no pages
    figures_only: bool = False
    bind: Binder | None = None


def _outputs_docx(outputs: Sequence[Paginated], title: str, fonts: Sequence[Path]) -> bytes:
    from reportgen.writers.word import outputs_docx  # slow to import, and seldom asked for

    return outputs_docx(outputs, title, fonts)


def _bindable(binder: Binder) -> OutputFormat:
    def write(each: Paginated, _: Templates | None, fonts: Sequence[Path]) -> list[bytes]:
        return [binder([each], each.output.heading, fonts)]

    return OutputFormat(write, bind=binder)


# By the ending of their files.
FORMATS = {
    "rtf": _bindable(outputs_rtf),
    "docx": _bindable(_outputs_docx),
    "pdf": OutputFormat(lambda each, templates, fonts: [output_pdf(each, templates, fonts)]),
    "html": OutputFormat(lambda each, templates, _: [output_html(each, templates).encode()]),
    "svg": OutputFormat(lambda each, *_: svg_pages(each), figures_only=True),
    "png": OutputFormat(lambda each, _, fonts: png_pages(each, fonts), figures_only=True),
}


def output_files(
    output: Standalone,
    stem: str,
    formats: Iterable[str],
    templates: Templates | None = None,
    fonts: Sequence[Path] = (),
) -> dict[str, bytes]:
    """By name: `stem`.rtf and so on. The later pages of a picture are `stem`.page-2.png."""
    paginated, files = paginate(output), {}
    for ending in formats:
        if FORMATS[ending].figures_only and any(each.table for each in paginated.sheets):
            others = ", ".join(name for name, each in FORMATS.items() if not each.figures_only)
            raise InputError(
                f"{output.label} has a table, so it cannot be written as {ending}. "
                f"Choose its formats from {others}."
            )
        for page, content in enumerate(FORMATS[ending].write(paginated, templates, fonts), 1):
            files[f"{stem}.page-{page}.{ending}" if page > 1 else f"{stem}.{ending}"] = content
    return files


def bind(
    outputs: Sequence[Standalone], ending: str, title: str, fonts: Sequence[Path] = ()
) -> bytes:
    """One RTF or Word file with all the outputs, its pages numbered straight through."""
    binder = FORMATS[ending].bind
    assert binder
    return binder([paginate(output) for output in outputs], title, fonts)
