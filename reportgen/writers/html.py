"""Fill the templates: one HTML file that needs nothing beside it."""

import base64
import traceback
from collections.abc import Mapping
from functools import cache

from jinja2 import StrictUndefined, TemplateError, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from reportgen.errors import InputError
from reportgen.outputs.document import Document
from reportgen.outputs.fonts import TEXT_FONTS
from reportgen.outputs.grid import lay_out
from reportgen.outputs.outline import outline
from reportgen.outputs.page import STYLE
from reportgen.writers.drawings.flat import inline_svg
from reportgen.writers.embed import embedded
from reportgen.writers.formulas import formula_svg
from reportgen.writers.templates import Templates


def to_html(document: Document, templates: Templates | None = None) -> str:
    variables = {
        "document": document,
        "items": outline(document),
        "figure_svg": lambda name, anchor: inline_svg(document.figures[name], anchor),
        "screen_fonts": _screen_fonts(),
    }
    return render("document.html", variables, templates)


def render(name: str, variables: Mapping[str, object], templates: Templates | None = None) -> str:
    """Templates run in Jinja's sandbox, since they may come from someone else's archive."""
    templates = templates or Templates()
    environment = ImmutableSandboxedEnvironment(
        loader=templates,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # These two would give other bytes on every run.
    del environment.filters["random"], environment.globals["lipsum"]
    environment.globals |= {
        "style": STYLE,
        "lay_out": lay_out,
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


@cache
def _screen_fonts() -> list[tuple[str, str, str]]:
    return [
        (weight, style, base64.b64encode(path.read_bytes()).decode())
        for (weight, style), path in TEXT_FONTS.items()
    ]


def _place(error: Exception) -> str:
    if isinstance(error, TemplateSyntaxError):
        return f"{error.filename}, line {error.lineno}"
    frames = traceback.extract_tb(error.__traceback__)
    inside = [frame for frame in frames if not frame.filename.endswith(".py")]
    return f"{inside[-1].filename}, line {inside[-1].lineno}" if inside else "Templates"
