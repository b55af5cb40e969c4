"""Text with italics, scripts and links, as typed spans that every writer reads."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from markupsafe import escape


@dataclass(frozen=True)
class Span:
    """Characters in one style."""

    text: str
    italic: bool = False
    bold: bool = False
    scripts: tuple[Literal["sub", "sup"], ...] = ()  # outermost first
    link: str = ""  # the anchor that it leads to
    unbroken: bool = False


class Text(str):
    """As a `str`, the characters alone. `+`, `join` and `format` keep the styles; other `str`
    methods and f-strings drop them, so nothing that a user typed can ever become markup."""

    spans: tuple[Span, ...]

    def __new__(cls, *parts: str | Span) -> Self:
        spans: list[Span] = []
        for span in (span for part in parts for span in spans_of(part)):
            if spans and replace(spans[-1], text=span.text) == span:
                spans[-1] = replace(span, text=spans[-1].text + span.text)
            else:
                spans.append(span)
        text = super().__new__(cls, "".join(span.text for span in spans))
        text.spans = tuple(spans)
        return text

    def __add__(self, other: str) -> "Text":
        return Text(self, other)

    def __radd__(self, other: str) -> "Text":
        return Text(other, self)

    def join(self, parts: Iterable[str]) -> "Text":
        return Text(*[each for part in parts for each in (self, part)][1:])

    def format(self, *values: object) -> "Text":  # type: ignore[override]
        """With each `{}` replaced by the next value, which takes on the style of its place."""
        waiting, parts = list(values), list[str | Span]()
        for span in self.spans:
            first, *rest = span.text.split("{}")
            parts.append(replace(span, text=first))
            style = {key: value for key, value in vars(span).items() if value and key != "text"}
            for piece in rest:
                value = waiting.pop(0)
                parts.append(_styled(value if isinstance(value, str) else str(value), **style))
                parts.append(replace(span, text=piece))
        return Text(*parts)

    def __html__(self) -> str:
        """How Jinja prints it."""
        html, link = "", ""
        for span in self.spans:
            if span.link != link:
                html += "</a>" * bool(link) + f'<a href="#{escape(span.link)}">' * bool(span.link)
                link = span.link
            html += _html(span)
        return html + "</a>" * bool(link)


def spans_of(text: str | Span) -> tuple[Span, ...]:
    if isinstance(text, Text):
        return text.spans
    span = text if isinstance(text, Span) else Span(text)
    return (span,) if span.text else ()


def lines_of(text: str) -> list[Text]:
    """The text, broken at each of its line breaks."""
    lines: list[list[Span]] = [[]]
    for span in spans_of(text):
        first, *rest = (replace(span, text=piece) for piece in re.split(r"\r?\n", span.text))
        lines[-1].append(first)
        lines += [[piece] for piece in rest]
    return [Text(*line) for line in lines]


def italic(text: str) -> Text:
    return _styled(text, italic=True)


def bold(text: str) -> Text:
    return _styled(text, bold=True)


def unbroken(text: str) -> Text:
    return _styled(text, unbroken=True)


def linked(text: str, anchor: str) -> Text:
    return _styled(text, link=anchor)


def unlinked(text: str) -> str:
    return _styled(text, link="") if isinstance(text, Text) else text


def script(text: str, position: Literal["sub", "sup"] = "sup") -> Text:
    return Text(*(replace(span, scripts=(position, *span.scripts)) for span in spans_of(text)))


def _styled(text: str, **style: Any) -> Text:
    return Text(*(replace(span, **style) for span in spans_of(text)))


def _html(span: Span) -> str:
    html = str(escape(span.text))
    for tag in ["i"] * span.italic + ["b"] * span.bold + list(reversed(span.scripts)):
        html = f"<{tag}>{html}</{tag}>"
    return f'<span class="identifier">{html}</span>' if span.unbroken else html
