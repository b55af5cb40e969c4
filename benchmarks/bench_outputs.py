"""A summary table, a Kaplan-Meier figure and a forest plot for twelve analyses, beside R's tern.

The peer runs in the Rscript that TERN_RSCRIPT names, or else in that on the PATH.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench_commands import REPORTGEN, in_turn
from benchmarks.measure import Ratio, report
from benchmarks.synthetic import synthetic_study

OUTPUTS = "".join(
    f'[[output]]\nkind = "{kind}"\nnumber = "14.2.{part}.1"\nformats = ["pdf"]\n'
    for part, kind in enumerate(("summary", "kaplan-meier", "forest"), 1)
)


def tern() -> tuple[str, str] | None:
    """An Rscript that has tern, and tern's version."""
    rscript = shutil.which(os.environ.get("TERN_RSCRIPT", "Rscript"))
    if not rscript:
        return None
    command = [rscript, "--vanilla", "-e", 'cat(format(packageVersion("tern")))']
    asked = subprocess.run(command, capture_output=True, text=True, check=False)
    return None if asked.returncode else (rscript, asked.stdout)


def run() -> Iterator[Ratio]:
    if not (found := tern()):
        print("Skipped: R's tern is absent. Set TERN_RSCRIPT if it is elsewhere.", file=sys.stderr)
        return
    rscript, version = found
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = (
            *REPORTGEN,
            "outputs",
            synthetic_study(folder, more=OUTPUTS),
            "--out",
            folder / "b",
        )
        script = Path(__file__).with_name("tern_outputs.R")
        peer = (rscript, "--vanilla", script, folder / "adtte.csv", folder / "tern")
        ours, theirs = in_turn(command, peer, 2)
        made = [len(list(folder.glob(each))) for each in ("b/outputs/[tf]-*.pdf", "tern/*.pdf")]
        if made != [36, 36]:
            raise RuntimeError(f"Each side should write 36 files, and they wrote {made}.")
    work = "`outputs`: 36 PDF files and the bound one, for 12 analyses of 800 subjects"
    yield Ratio(work, f"R's tern {version}, 36 files", ours, theirs, 1 / 4)


if __name__ == "__main__":
    report(run())
