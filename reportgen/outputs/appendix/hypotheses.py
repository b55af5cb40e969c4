"""Whether the verdict on a goal or a margin depends on the method."""

from collections.abc import Sequence

from reportgen.analysis.findings import entry_name
from reportgen.analysis.hypotheses import MARGIN, verdict, verdict_words
from reportgen.analysis.registry import PROCEDURES
from reportgen.analysis.stored import View
from reportgen.analysis.verdicts import Verdicts, verdicts
from reportgen.outputs.appendix.output import Prose
from reportgen.outputs.document import Paragraph
from reportgen.outputs.groups import against, group_label
from reportgen.stats.registry import ONE_SAMPLE
from reportgen.text.inline import Text, italic
from reportgen.text.notation import typeset

_OTHERWISE = {True: "Met by", False: "Not met by", None: "No verdict from"}


def _paragraph(view: View, found: Verdicts) -> Paragraph:
    main, statement = verdict(found.main), found.statement
    if found.main.estimand == MARGIN:
        statement += f", {against(view, found.group)}"
    elif len(view.groups) > 1:
        statement += f", {group_label(view, found.group)}"
    text = italic(statement + ".") + " Primary method"
    if found.main.estimand == MARGIN:  # it is not the one that the paragraph above names
        text += " (" + _names(found, [found.main.method]) + ")"
    text += f": {verdict_words(main)}."
    others = {name: met for name, met in found.by_method.items() if met is not main}
    if (total := len(found.by_method)) > 1:
        same = f"{total - len(others)} of the" if others else "All"
        text += f" {same} {total} methods give{'s' * (total - len(others) == 1)} this result."
    for met, words in _OTHERWISE.items():
        if names := [name for name, own in others.items() if own is met]:
            text += f" {words}: " + _names(found, names) + "."
    return Paragraph(text)


def _names(found: Verdicts, identifiers: Sequence[str]) -> Text:
    methods = PROCEDURES if found.main.estimand == MARGIN else ONE_SAMPLE
    return Text("; ").join(typeset(methods[entry_name(each)].name) for each in identifiers)


VERDICTS = Prose(lambda view: [_paragraph(view, each) for each in verdicts(view)])
