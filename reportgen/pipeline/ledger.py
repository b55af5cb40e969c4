"""Which files of an output folder the product wrote, and from what."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from reportgen.pipeline.digests import Digests, digest, stays_inside
from reportgen.pipeline.manifest import MANIFEST, is_sealed, read_manifest
from reportgen.pipeline.swap import BOOKS

LEDGER = f"{BOOKS}/written.json"
TABLES, FIGURES, OUTPUTS, APPENDIX = "tables", "figures", "outputs", "appendix"


@dataclass(frozen=True)
class WrittenSet:
    """A set of files that are written together, such as a stage's."""

    basis: str  # a hash of what they were made from
    files: Digests


Ledger = dict[str, WrittenSet]


def read_ledger(out: Path) -> Ledger:
    try:
        sets = json.loads((out / LEDGER).read_bytes())["sets"]
        ledger = {
            name: WrittenSet(each["basis"], dict(each["files"])) for name, each in sets.items()
        }
    except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
        return _from_manifest(out)
    trusted = all(stays_inside(name) for each in ledger.values() for name in each.files)
    return ledger if trusted else {}


def ledger_bytes(ledger: Ledger) -> bytes:
    sets = {name: asdict(each) for name, each in ledger.items()}
    return json.dumps({"format": 1, "sets": sets}, indent=1, sort_keys=True).encode() + b"\n"


def _from_manifest(out: Path) -> Ledger:
    """For a build folder that was copied without its hidden files."""
    content = (out / MANIFEST).read_bytes() if (out / MANIFEST).is_file() else b""
    manifest = read_manifest(content, out) if is_sealed(content) else None
    if not manifest:
        return {}
    ledger = {name: WrittenSet("", {}) for name in (TABLES, FIGURES, OUTPUTS, APPENDIX)}
    for name, known in (manifest.outputs | {MANIFEST: digest(content)}).items():
        stage = next(
            (each for each in (FIGURES, OUTPUTS, APPENDIX) if name.startswith(each)), TABLES
        )
        ledger[APPENDIX if name == MANIFEST else stage].files[name] = known
    return ledger
