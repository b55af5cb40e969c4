"""Put the appendix together."""

from reportgen.analysis.stored import Stored, View
from reportgen.outputs.appendix.compare import comparison_section
from reportgen.outputs.appendix.construction import construction_section
from reportgen.outputs.appendix.coverage import coverage_section
from reportgen.outputs.appendix.data import data_section
from reportgen.outputs.appendix.front import title_facts
from reportgen.outputs.appendix.methods import methods_section, references_section
from reportgen.outputs.appendix.side_by_side import side_by_side_section
from reportgen.outputs.appendix.summary import summary_section
from reportgen.outputs.document import Document, Section

KIND = "Statistical appendix"


def appendix(stored: Stored, figures: dict[str, bytes], provenance: Section) -> Document:
    report = stored.facts.study.report
    analyses = [_analysis(view) for view in stored.analyses]
    return Document(
        kind=KIND,
        title=report.title,
        identifier=report.protocol or report.title,
        sections=[*analyses, methods_section(stored), references_section(stored), provenance],
        facts=title_facts(stored),
        status=report.status,
        paper=report.paper,
        numbering=report.numbering,
        figures=figures,
    )


def _analysis(view: View) -> Section:
    optional = {
        "side-by-side": side_by_side_section,
        "construction": construction_section,
        "comparison": comparison_section,
        "coverage": coverage_section,
    }
    parts = [build(view) for name, build in optional.items() if name in view.settings.sections]
    sections = [summary_section(view), data_section(view), *filter(None, parts)]
    return Section(view.settings.title or str(view.settings.name), sections, new_page=True)
