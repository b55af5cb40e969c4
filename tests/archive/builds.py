"""A small synthetic study, and ways to look at and to alter what it builds."""

import json
import zipfile

from reportgen.archive import bag
from reportgen.pipeline.digests import digests
from reportgen.pipeline.manifest import Manifest

ROWS = "arm,time,event\n" + "".join(
    f"{arm},{time},{int(time % 4 > 0)}\n"
    for arm, times in (("A", (1, 2, 3, 4, 6, 9)), ("B", (2, 5, 7, 8, 10, 11)))
    for time in times
)
STUDY = """
[report]
{report}
[data]
file = '{file}'
[[analysis]]
time = "time"
event = "event"
group = "arm"
at = [5]
methods = ["greenwood-log-log", "bootstrap"]
resamples = 200
sections = {sections}
"""


def write_study(folder, report="", file="trial.csv", sections="[]"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / file).parent.mkdir(parents=True, exist_ok=True)
    (folder / file).write_text(ROWS)
    (folder / "study.toml").write_text(STUDY.format(report=report, file=file, sections=sections))
    return folder / "study.toml"


def snapshot(folder):
    """Every file but the store's, which holds whatever work has been finished."""
    files = (p for p in folder.rglob("*") if p.is_file() and p.parent.parent.name != "store")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def members(archive):
    with zipfile.ZipFile(archive) as opened:
        return {name.removeprefix("archive/"): opened.read(name) for name in opened.namelist()}


def write_zip(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(f"archive/{name}", content)
    return path


def resealed(path, files, edit=lambda values: None):
    """An archive of altered files whose hashes all agree, as another machine might have made it."""
    payload = {name: content for name, content in files.items() if name.startswith("data/")}
    values = json.loads(payload.pop("data/outputs/manifest.json"))
    found = digests(payload)
    for key, start in (("outputs", bag.OUTPUTS), ("own_templates", "data/inputs/own/")):
        values[key] = {n.removeprefix(start): d for n, d in found.items() if n.startswith(start)}
    edit(values)
    payload["data/outputs/manifest.json"] = Manifest(**values).sealed()
    path.write_bytes(bag.zipped(payload, withheld=False))
    return path
