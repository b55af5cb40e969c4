"""Put one output together: its blocks, its drawings, and what stands round them on each page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.stored import View
from reportgen.load.subjects import Subjects
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.canvas import Frame
from reportgen.outputs.figures.style import styled, svg
from reportgen.outputs.page import Paper
from reportgen.outputs.pagination import figure_room
from reportgen.outputs.report.kind import FIGURE, Material
from reportgen.outputs.report.kinds import find_kind
from reportgen.outputs.report.plan import Planned
from reportgen.outputs.standalone import Standalone
from reportgen.study.model import Study
from reportgen.study.output import Output


@dataclass(frozen=True)
class Imprint:
    """What the study puts on every page of every output."""

    protocol: str
    status: str
    paper: Paper
    data_files: tuple[str, ...]
    cutoff: str | None
    study_file: str | None


def imprint_of(study: Study, study_file: str | None) -> Imprint:
    report, protocol = study.report, study.report.protocol
    if protocol and not protocol.casefold().startswith("protocol"):
        protocol = f"Protocol {protocol}"
    files = tuple(name for name in (study.data.file, study.data.adsl) if name)
    return Imprint(
        protocol or report.title, report.status, report.paper, files, report.cutoff, study_file
    )


def standalone(
    planned: Planned, imprint: Imprint, views: Sequence[View], subjects: Subjects | None = None
) -> Standalone:
    kind, settings = find_kind(planned.kind), planned.settings
    material = Material(settings, views, _frame(settings), subjects)
    output = Standalone(
        number=planned.number,
        titles=planned.titles,
        blocks=kind.blocks(material),
        footnotes=planned.footnotes,
        protocol=imprint.protocol,
        status=imprint.status,
        source=_source_line(imprint, views),
        landscape=None if settings.orientation is None else settings.orientation == "landscape",
        paper=imprint.paper,
        word=planned.word,
    )
    figures = [block for block in output.blocks if isinstance(block, Figure)]
    if kind.word != FIGURE or not figures:
        return output
    # The notes decide how much room there is, and the room how a long figure is divided.
    rooms = [figure_room(output, each.notes) for each in figures]
    frame = replace(material.frame, width=rooms[0][0], height=min(height for _, height in rooms))
    blocks = kind.blocks(replace(material, frame=frame))
    with styled():
        drawn = {b.name: svg(b.draw()) for b in blocks if isinstance(b, Figure) and b.draw}
    blocks = [replace(b, draw=None) if isinstance(b, Figure) else b for b in blocks]
    return replace(output, blocks=blocks, figures=drawn)


def _frame(settings: Output) -> Frame:
    return Frame(
        ticks=settings.ticks,
        range=settings.range,
        rate_range=settings.rate_range,
        failure=settings.axis == "failure",
        at_risk=settings.at_risk,
        cumulative_events=settings.cumulative_events,
        limits=settings.limits,
        statistics=settings.statistics,
        lower_is_better=settings.favours == "lower-hazard",
        labels=settings.labels,
    )


def _source_line(imprint: Imprint, views: Sequence[View]) -> str:
    own = sorted({view.settings.cutoff.isoformat() for view in views if view.settings.cutoff})
    parts = {
        "Source": ", ".join(imprint.data_files),
        "Data cut-off": imprint.cutoff or ", ".join(own),
        "Study file": imprint.study_file,
    }
    return "; ".join(f"{name}: {value}" for name, value in parts.items() if value)
