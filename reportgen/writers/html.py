"""Fill the templates: one HTML file that needs nothing beside it."""

import traceback
from collections.abc import Mapping, Sequence

from jinja2 import Environment, StrictUndefined, TemplateError, TemplateSyntaxError
from jinja2.bccache import Bucket, BytecodeCache
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from reportgen.errors import InputError
from reportgen.outputs.document import Document, Section
from reportgen.outputs.outline import Item, front_items, outline, section_items
from reportgen.outputs.page import STYLE
from reportgen.writers.drawings.flat import inline_svg
from reportgen.writers.embed import embedded
from reportgen.writers.formulas import formula_svg
from reportgen.writers.parts import SECTIONS, ContentsLine, Lazy, Part, html_of, with_sections
from reportgen.writers.plots import lay_out_html
from reportgen.writers.screen_fonts import screen_fonts
from reportgen.writers.templates import Templates


def to_html(document: Document, templates: Templates | None = None) -> str:
    numbered = enumerate(document.sections, 1)
    parts = [section_part(document, each, number, templates) for number, each in numbered]
    return with_sections(report_frame(document, parts, templates), html_of(parts))


def section_part(
    document: Document, section: Section, position: int, templates: Templates | None = None
) -> Part:
    """A top section of the document."""
    items = section_items(section, position, document.numbering)
    html = render("section.html", _variables(document) | {"section": items}, templates)
    return Part(html, _entries(items), section.new_page)


def report_frame(
    document: Document, parts: Sequence[Part], templates: Templates | None = None
) -> str:
    """All but the sections, which `with_sections` puts in. An own frame may print them itself."""
    front = front_items(document)
    entries = [*_entries(front), *(entry for part in parts for entry in part.entries)]
    more = {"front": front, "entries": entries, "sections": SECTIONS}
    return render("document.html", _variables(document) | more, templates)


def chapter_frame(document: Document, templates: Templates) -> str:
    """The frame in which sections are laid out without the rest of their report."""
    return render("chapter.html", _variables(document) | {"sections": SECTIONS}, templates)


def _variables(document: Document) -> dict[str, object]:
    return {
        "document": document,
        "items": Lazy(lambda: outline(document)),
        "figure_svg": lambda name, anchor: inline_svg(document.figures[name], anchor),
        "screen_fonts": Lazy(screen_fonts),
    }


def _entries(items: Sequence[Item]) -> list[ContentsLine]:
    return [
        ContentsLine(item.listed_as, item.listed_label, item.anchor, item.depth, escape(item.title))
        for item in items
        if item.listed_as
    ]


class _Compiled(BytecodeCache):
    """Templates compiled in this process. Jinja compiles one again if its source has changed."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, bool], bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(self._kept.get((bucket.key, bucket.environment.sandboxed), b""))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._kept[bucket.key, bucket.environment.sandboxed] = bucket.bytecode_to_string()


_COMPILED = _Compiled()


def render(name: str, variables: Mapping[str, object], templates: Templates | None = None) -> str:
    """Own templates run in Jinja's sandbox, since they may come from someone else's archive."""
    templates = templates or Templates()
    environment = (ImmutableSandboxedEnvironment if templates.folder else Environment)(
        loader=templates,
        bytecode_cache=_COMPILED,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # These two would give other bytes on every run.
    del environment.filters["random"], environment.globals["lipsum"]
    environment.globals |= {
        "style": STYLE,
        "lay_out": lay_out_html,
        "formula_svg": lambda latex: Markup(formula_svg(latex)),
        **variables,
    }
    try:
        html = environment.get_template(name).render()
    except Exception as error:
        if isinstance(error, InputError) or not templates.own:
            raise
        reason = error.message if isinstance(error, TemplateError) else repr(error)
        raise InputError(
            f"{_place(error)}: {str(reason).rstrip('.')}. Correct the template."
        ) from error
    return embedded(html, templates) if templates.own else html


def _place(error: Exception) -> str:
    if isinstance(error, TemplateSyntaxError):
        return f"{error.filename}, line {error.lineno}"
    frames = traceback.extract_tb(error.__traceback__)
    inside = [frame for frame in frames if not frame.filename.endswith(".py")]
    return f"{inside[-1].filename}, line {inside[-1].lineno}" if inside else "Templates"
