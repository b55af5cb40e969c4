"""Each table and figure of the appendix as a kind of output, and the list of a study's."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from reportgen.analysis.stored import View
from reportgen.outputs.appendix import data
from reportgen.outputs.appendix.numbering import content, find_output, outputs_in, outputs_of
from reportgen.outputs.appendix.output import AppendixOutput, Entry, Topic
from reportgen.outputs.appendix.registry import CHAPTER
from reportgen.outputs.document import Figure, Paragraph, Table
from reportgen.outputs.report.kind import TABLE, Kind, Material
from reportgen.outputs.report.kinds import KINDS
from reportgen.study.model import Analysis


def identifiers(analyses: Sequence[Analysis], numbering: str | None) -> list[dict[str, str]]:
    """All that an `[[output]]` can ask for, with its number in the appendix if it is there."""
    rows = [
        _row(kind.name, kind, "") for kind in (KINDS | APPENDIX_KINDS).values() if kind.whole_study
    ]
    for chapter, analysis in enumerate(analyses, 1):
        labels = {each.output.name: each.label(numbering) for each in outputs_of(analysis, chapter)}
        own = [k for k in KINDS.values() if not (k.whole_study or k.obstacle(analysis))]
        others = [APPENDIX_KINDS[name] for name in labels if name not in KINDS]
        rows += [_row(f"{analysis.name}/{k.name}", k, labels.get(k.name, "")) for k in own + others]
    return rows


def _row(identifier: str, kind: Kind, label: str) -> dict[str, str]:
    title = kind.title[:1].upper() + kind.title[1:]
    return {"identifier": identifier, "type": kind.word.lower(), "appendix": label, "title": title}


def _blocks(output: AppendixOutput, material: Material) -> list[Table | Figure | Paragraph]:
    view = material.view
    blocks = content(view, find_output(outputs_in(view), output.name))
    # The usual titles leave it to the caption to say what is shown.
    said = {output.title} if material.settings.titles else set()
    return [
        block
        if isinstance(block, Paragraph) or block.caption not in said
        else replace(block, caption="")
        for block in blocks
        if isinstance(block, Table | Figure | Paragraph)
    ]


def _obstacle(name: str, analysis: Analysis) -> str:
    if any(each.output.name == name for each in outputs_of(analysis, 1)):
        return ""
    return "Its settings leave that out; `reportgen outputs` lists what it has."


def _outputs(entries: Sequence[Entry]) -> Iterator[AppendixOutput]:
    for entry in entries:
        if isinstance(entry, Topic):
            yield from _outputs(entry.entries)
        elif isinstance(entry, AppendixOutput):
            yield entry


def _of_the_study(name: str, title: str, table: Callable[[Sequence[View]], Table]) -> Kind:
    def blocks(material: Material) -> list[Table | Paragraph]:
        made = table(material.views)
        return [replace(made, caption="") if made.rows else Paragraph("There are none.")]

    return Kind(name, TABLE, title, blocks, needs=lambda rows: (), whole_study=True)


_DATA_KINDS = (
    _of_the_study("subject-flow", "From rows to subjects", data.flow_table),
    _of_the_study("reading", "How the data were read", data.reading_table),
    _of_the_study("excluded-rows", "Rows excluded for a missing value", data.excluded_table),
)
APPENDIX_KINDS = {kind.name: kind for kind in _DATA_KINDS} | {
    each.name: Kind(
        each.name,
        each.kind.capitalize(),
        each.title,
        partial(_blocks, each),
        obstacle=partial(_obstacle, each.name),
        captioned=True,
    )
    for each in _outputs(CHAPTER)
}
