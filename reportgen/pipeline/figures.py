"""The second stage in memory: each analysis's figures, from its stored tables."""

import json

from reportgen.analysis.stored import Files, Stored, StoredAnalysis
from reportgen.pipeline.work import Job, Work

# Lists the figures, and gives make one file to ask for.
INDEX = "figures/index.json"


def figure_files(stored: Stored, work: Work) -> Files:
    jobs = [Job(str(view.settings.name), _draw, view.alone()) for view in stored.analyses]
    files = {name: svg for each in work.run("figures", jobs) for name, svg in each.items()}
    return {**files, INDEX: (json.dumps(list(files), indent=1) + "\n").encode()}


def _draw(analysis: StoredAnalysis) -> Files:
    # Imported here, so that a run which finds every figure in the store does without it.
    from reportgen.outputs.figures.draw import draw_chapter

    return draw_chapter(analysis.view())
