"""Put the appendix together: page one, a chapter for each analysis, and the closing sections."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.analysis.stored import Stored, View
from reportgen.outputs.appendix.data import data_section
from reportgen.outputs.appendix.front import front_blocks, title_facts
from reportgen.outputs.appendix.methods import methods_section, references_section
from reportgen.outputs.appendix.numbering import Numbered, outputs_in, planned, printed
from reportgen.outputs.appendix.output import AppendixOutput, Entry, Prose, Topic
from reportgen.outputs.appendix.registry import CHAPTER
from reportgen.outputs.document import Block, Document, Section

KIND = "Statistical appendix"


def appendix(
    stored: Stored,
    figures: dict[str, bytes],
    provenance: Section,
    chapters: Sequence[Section] | None = None,
) -> Document:
    """`chapters`, if given, stand in for those of the analyses."""
    chapters = list(map(chapter, stored.analyses)) if chapters is None else chapters
    sections = [*chapters, *closing_sections(stored, provenance)]
    return replace(_title_page(stored), sections=sections, figures=figures)


def _title_page(stored: Stored) -> Document:
    """The appendix without its sections."""
    report = stored.facts.study.report
    return Document(
        kind=KIND,
        title=report.title,
        identifier=report.protocol or report.title,
        sections=[],
        facts=title_facts(stored),
        status=report.status,
        paper=report.paper,
        numbering=report.numbering,
        front=front_blocks(stored),
    )


def chapter(view: View) -> Section:
    """One analysis. Its blocks carry their numbers, so it can be laid out alone."""
    outputs = {each.output.name: each for each in outputs_in(view)}
    blocks = _blocks(view, CHAPTER, outputs, obstructed=False)
    return Section(view.settings.heading, blocks, new_page=True, number=str(view.position))


def closing_sections(stored: Stored, provenance: Section) -> list[Section]:
    """What follows the last chapter, numbered on from it."""
    # Every edit changes the provenance; after a page break, the methods need no new layout.
    references = replace(references_section(stored), new_page=len(stored.analyses) > 1)
    sections = [data_section(stored.analyses), methods_section(stored), references, provenance]
    first = len(stored.analyses) + 1
    return [replace(each, number=str(number)) for number, each in enumerate(sections, first)]


def _blocks(
    view: View, entries: Sequence[Entry], outputs: Mapping[str, Numbered], obstructed: bool
) -> list[Block]:
    blocks: list[Block] = []
    for entry in entries:
        match entry:
            case AppendixOutput() if entry.name in outputs:
                blocks += printed(view, outputs[entry.name])
            case Prose() if entry.applies(planned(view)) and not obstructed:
                blocks += entry.blocks(view)
            case Topic() if _is_printed(view, entry, outputs):
                inside = obstructed or bool(entry.obstacle(view))
                title = " — ".join(filter(None, [entry.title, view.settings.population_title]))
                blocks.append(Section(title, _blocks(view, entry.entries, outputs, inside)))
    return blocks


def _is_printed(view: View, topic: Topic, outputs: Mapping[str, Numbered]) -> bool:
    if topic.prose_is_enough:
        return topic.applies(planned(view))
    return any(topic is outer for each in outputs.values() for outer in each.topics)
