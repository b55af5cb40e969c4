"""Each output's identifier and number, which the study file alone decides."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase

from reportgen.analysis.stored import View
from reportgen.errors import InputError, did_you_mean
from reportgen.outputs.appendix.output import AppendixOutput, Entry, Topic
from reportgen.outputs.appendix.registry import CHAPTER
from reportgen.outputs.document import Absent, Block, Figure, Paragraph, Table
from reportgen.outputs.outline import label_of
from reportgen.study.model import Analysis
from reportgen.text.inline import Text, bold

_LONG_NOTE = 120  # letters; a longer note is not printed again under a later part


@dataclass(frozen=True)
class Numbered:
    """An output of one analysis."""

    output: AppendixOutput
    identifier: str  # such as "os-itt/summary"
    number: str  # such as "1.3", without the study's `numbering`
    topics: tuple[Topic, ...]  # that it stands in, outermost first

    def label(self, numbering: str | None) -> str:
        """Such as `Table 14.2.1.3`."""
        return label_of(self.output.kind, self.number, numbering)


def planned(view: View) -> Analysis:
    """The settings, less the landmarks that the data chose."""
    if view.facts.default_landmarks:
        return view.settings.model_copy(update={"at": None})
    return view.settings


def outputs_of(settings: Analysis, chapter: int) -> list[Numbered]:
    """The outputs of the analysis at this position in the study, counted from 1."""
    seen: Counter[str] = Counter()
    numbered = []
    for output, topics in _outputs(CHAPTER, settings, ()):
        seen[output.kind] += 1
        number = f"{chapter}.{seen[output.kind]}"
        numbered.append(Numbered(output, f"{settings.name}/{output.name}", number, topics))
    return numbered


def outputs_in(view: View) -> list[Numbered]:
    return outputs_of(planned(view), view.position)


def find_output(outputs: Sequence[Numbered], identifier: str) -> Numbered:
    """By its identifier, or by the part of it after the slash."""
    for each in outputs:
        if identifier in (each.identifier, each.output.name):
            return each
    known = [each.identifier if "/" in identifier else each.output.name for each in outputs]
    raise InputError(
        f"There is no table or figure {identifier!r}.{did_you_mean(identifier, known)} "
        "`reportgen outputs` lists those of a study."
    )


def content(view: View, numbered: Numbered) -> list[Block]:
    """An output's blocks as it makes them, or else paragraphs that say why there are none."""
    for topic in numbered.topics:
        if obstacle := topic.obstacle(view):
            return [Paragraph(obstacle)]
    blocks = [b for b in numbered.output.blocks(view) if not isinstance(b, Table) or b.rows]
    return blocks or [Paragraph(numbered.output.otherwise)]


def printed(view: View, numbered: Numbered) -> list[Block]:
    """An output's blocks in the appendix: numbered, and with the analysis in each caption."""
    blocks = content(view, numbered)
    parts = sum(isinstance(block, Table | Figure) for block in blocks)
    if not parts:
        return [_sentence(view, numbered, blocks)]
    letters = map(_letter, range(parts)) if parts > 1 else iter([""])
    whole = _caption(view, numbered.output.title) if parts > 1 else ""
    folded = any(topic.folded for topic in numbered.topics)

    first_with: dict[str, str] = {}  # the label of the first part that has each note

    def placed(block: Block) -> Block:
        if not isinstance(block, Table | Figure):
            return block
        number = numbered.number + next(letters)
        # Notes are run together, to spare lines.
        notes: list[str] = [Text(" ").join(block.notes)] if block.notes else []
        label = label_of(numbered.output.kind, number, view.study.report.numbering)
        if notes and len(notes[0]) > _LONG_NOTE and first_with.setdefault(notes[0], label) != label:
            notes = [f"Notes as under {first_with[notes[0]]}."]
        caption = _caption(view, block.caption)
        block = replace(block, caption=caption, notes=notes, number=number, whole=whole)
        return replace(block, folded=True) if folded and isinstance(block, Table) else block

    return list(map(placed, blocks))


def _outputs(
    entries: Sequence[Entry], settings: Analysis, topics: tuple[Topic, ...]
) -> Iterator[tuple[AppendixOutput, tuple[Topic, ...]]]:
    for entry in entries:
        if isinstance(entry, AppendixOutput) and entry.applies(settings):
            yield entry, topics
        elif isinstance(entry, Topic) and entry.applies(settings):
            yield from _outputs(entry.entries, settings, (*topics, entry))


def _caption(view: View, caption: str) -> Text:
    return Text(caption, " — ", view.settings.heading)


def _sentence(view: View, numbered: Numbered, reasons: Sequence[Block]) -> Paragraph:
    caption = _caption(view, numbered.output.title)
    why = Text(" ").join(each.text for each in reasons if isinstance(each, Paragraph))
    text = Text(bold(numbered.label(view.study.report.numbering) + "."), " ", caption, ". ", why)
    return Paragraph(text, stands_for=Absent(numbered.output.kind, numbered.number, caption))


def _letter(index: int) -> str:
    """a to z, then aa, ab and so on."""
    rounds, position = divmod(index, len(ascii_lowercase))
    return (_letter(rounds - 1) if rounds else "") + ascii_lowercase[position]
