"""Build an appendix in memory, and read it as its reader would."""

from lxml import html

from reportgen.analysis.prepared import prepare
from reportgen.analysis.stored import Stored, store
from reportgen.load import load_study
from reportgen.outputs.appendix.assemble import appendix
from reportgen.outputs.document import Section
from reportgen.outputs.figures.draw import draw_chapter
from reportgen.study.read import open_source
from reportgen.writers.html import to_html
from tests.support import parse


def write_groups(folder, **groups):
    """A CSV of groups such as A="1 2+ 3"."""
    lines = ["arm,time,event"]
    for name, times in groups.items():
        lines += [f"{name},{time},{int(event)}" for time, event in zip(*parse(times), strict=True)]
    (folder / "trial.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return folder / "trial.csv"


def stored_of(path, **settings):
    source = open_source(path, settings)
    trials = [prepare(subjects, source.study.seed) for subjects in load_study(source)]
    return Stored(store(source.study, {}, trials).__getitem__)


def page_of(stored):
    drawn = (each for view in stored.analyses for each in draw_chapter(view).items())
    figures = {name[len("figures/") : -4]: content for name, content in drawn}
    return Page(to_html(appendix(stored, figures, Section("Provenance", []))))


class Page:
    def __init__(self, source):
        self.tree = html.fromstring(source)
        for unread in self.tree.xpath("//style | //sup[@class='mark']"):
            unread.drop_tree()
        self.text = " ".join(" ".join(self.tree.itertext()).split())

    def table(self, caption):
        """The rows of the first table whose caption holds these words."""
        path = "//div[contains(@class, 'table')][contains(.//*[@class='caption'], $words)]"
        table = self.tree.xpath(path, words=caption)[0]
        return [[cell.text_content().strip() for cell in row] for row in table.iter("tr")]

    def row(self, caption, label):
        return next(row[1:] for row in self.table(caption) if row[0].startswith(label))
