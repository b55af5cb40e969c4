"""The appendix's HTML, PDF and Word files, made a chapter at a time."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from reportgen.analysis.stored import Files, Stored, StoredAnalysis
from reportgen.outputs.appendix.assemble import chapter
from reportgen.outputs.document import Document, Section
from reportgen.pipeline.reports import say_pdf_left_out
from reportgen.pipeline.work import Job, Work
from reportgen.writers.html import chapter_frame, report_frame, section_part
from reportgen.writers.parts import Lazy, Part, contents_apart, html_of, page_runs, with_sections
from reportgen.writers.pdf import pango_version, to_pdf
from reportgen.writers.pdf_chapters import (
    Anchors,
    anchors_by_page,
    bind_chapters,
    contents_places,
    divisible,
    front_places,
    lay_out_chapter,
    lay_out_contents,
)
from reportgen.writers.screen_fonts import screen_fonts
from reportgen.writers.templates import Templates

HTML, PDF, WORD = "appendix.html", "appendix.pdf", "appendix.docx"
# Replacing these changes no section's HTML, and nor does replacing a stylesheet.
_OUTSIDE_SECTIONS = {"document.html", "title.html", "running.html", "contents.html", "chapter.html"}


def appendix_forms(
    outer: Document,
    stored: Stored,
    templates: Templates,
    fonts: Sequence[Path],
    work: Work,
) -> Files:
    """`outer` is the appendix without the chapters of its analyses."""
    analyses = [view.alone() for view in stored.analyses]
    wanted = [Job(WORD, _word, outer, analyses, fonts)] if stored.facts.study.report.word else []
    word = work.start("word", wanted)
    whole = replace(outer, sections=Lazy(lambda: _sections(outer, analyses)))
    if all(name in _OUTSIDE_SECTIONS or name.endswith(".css") for name in templates.overrides()):
        # The last first: the methods take longest, and the other cores would wait for them.
        texts = work.start("text", _text_jobs(outer, analyses)[::-1])
        screen_fonts()  # for the frame, while the helpers have work
        parts = list(map(Part.read, reversed(texts())))
    else:
        numbered = enumerate(whole.sections, 1)
        parts = [section_part(whole, each, number, templates) for number, each in numbered]
    frame = report_frame(whole, parts, templates)
    files = {HTML: with_sections(frame, html_of(parts)).encode()}
    if pango_version():
        files |= _pdf(whole, frame, parts, templates, fonts, work)
    else:
        say_pdf_left_out(PDF)
    for each in word():
        files |= each
    return files


def _text_jobs(outer: Document, analyses: Sequence[StoredAnalysis]) -> list[Job]:
    # The title, the status and the like stay out, so that a change to them redoes no section.
    plain = Document(outer.kind, "", "", [], paper=outer.paper, numbering=outer.numbering)
    jobs = []
    for each in analyses:
        folder = f"{each.facts.folder}/"
        figures = {name: svg for name, svg in outer.figures.items() if name.startswith(folder)}
        name = str(each.facts.settings.name)
        jobs.append(Job(name, _chapter_text, replace(plain, figures=figures), each))
    closing = enumerate(outer.sections, len(analyses) + 1)
    return jobs + [Job(str(each.title), _text, plain, each, number) for number, each in closing]


def _pdf(
    document: Document,
    frame: str,
    parts: Sequence[Part],
    templates: Templates,
    fonts: Sequence[Path],
    work: Work,
) -> Files:
    bare = chapter_frame(document, templates)
    if divisible(templates):
        job = _binding_job(frame, bare, parts, fonts, work)
    else:
        work.say("pdf: the own templates need every page to be laid out in one piece")
        job = Job(PDF, _in_one_piece, with_sections(frame, html_of(parts)), fonts, pango_version())
    return work.run("pdf", [job])[0]


def _binding_job(
    frame: str, bare: str, parts: Sequence[Part], fonts: Sequence[Path], work: Work
) -> Job:
    """Lay out the chapters and then the contents, and give the job that makes one file of them."""
    setting = fonts, pango_version()
    frame, contents = contents_apart(frame)
    jobs = [
        Job(f"section {run[0].entries[0].label}", _pages, bare, html_of(run), *setting)
        for run in page_runs(parts)
    ]
    lists = [Job("lists", _contents_length, bare, contents, *setting)] if contents else []
    *done, first = work.run("pages", [*jobs, *lists, Job("page one", _front, frame, *setting)])
    chapters, front = done[: len(jobs)], anchors_by_page(first)
    places = front, anchors_by_page(*done[len(jobs) :]), anchors_by_page(*chapters)
    numbered = [Job("lists", _contents, bare, contents, places, *setting) for _ in lists]
    return Job(PDF, _bound, frame, front, [*work.run("contents", numbered), *chapters], *setting)


def _sections(outer: Document, analyses: Sequence[StoredAnalysis]) -> list[Section]:
    return [*(chapter(each.view()) for each in analyses), *outer.sections]


# The jobs. Those that lay out are given Pango's version so that it is in their keys.


def _chapter_text(document: Document, analysis: StoredAnalysis) -> Files:
    return _text(document, chapter(analysis.view()), analysis.position)


def _text(document: Document, section: Section, position: int) -> Files:
    return section_part(document, section, position).files()


def _pages(frame: str, sections: str, fonts: Sequence[Path], _pango: str) -> Files:
    return lay_out_chapter(with_sections(frame, sections), fonts)


def _front(frame: str, fonts: Sequence[Path], _pango: str) -> Files:
    return front_places(frame, fonts)


def _contents_length(frame: str, contents: str, fonts: Sequence[Path], _pango: str) -> Files:
    return contents_places(frame, contents, fonts)


def _contents(
    frame: str,
    contents: str,
    places: tuple[Anchors, Anchors, Anchors],
    fonts: Sequence[Path],
    _pango: str,
) -> Files:
    return lay_out_contents(frame, contents, places, fonts)


def _bound(
    frame: str, front: Anchors, chapters: Sequence[Files], fonts: Sequence[Path], _pango: str
) -> Files:
    return {PDF: bind_chapters(frame, front, chapters, fonts)}


def _in_one_piece(html: str, fonts: Sequence[Path], _pango: str) -> Files:
    return {PDF: to_pdf(html, fonts)}


def _word(outer: Document, analyses: Sequence[StoredAnalysis], fonts: Sequence[Path]) -> Files:
    from reportgen.writers.word import to_docx

    return {WORD: to_docx(replace(outer, sections=_sections(outer, analyses)), fonts)}
