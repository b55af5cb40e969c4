"""`manifest.json`: what a build was made from, and what it made."""

import json
import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError

from reportgen.errors import InputError
from reportgen.pipeline.digests import digest, stays_inside

MANIFEST = "manifest.json"
FORMAT = 1

# The last entry is the hash of the file with that entry's value empty.
_SEAL = re.compile(rb'"sha256": "([0-9a-f]*)"\s*}\s*\Z')


def _inside(name: str) -> str:
    if not stays_inside(name):
        raise ValueError(f"the name {name!r} leaves its folder")
    return name


Listed = dict[Annotated[str, AfterValidator(_inside)], str]


class Manifest(BaseModel):
    """A later release may add keys within a format; it removes and changes none."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    format: int = FORMAT
    date: str | None
    study_file: str | None
    inputs: Listed  # the study file, the data and the fonts
    own_templates: Listed
    shipped_templates: Listed
    outputs: Listed
    subject_data: list[str] = []  # those of the outputs that list subjects
    seeds: dict[str, Any]
    versions: dict[str, str | None]
    settings: dict[str, Any]  # the study with its defaults and the command line's options
    analyses: list[dict[str, Any]]  # as run: with what the data and the convention decided

    def sealed(self) -> bytes:
        def text(seal: str) -> bytes:
            values = self.model_dump() | {"sha256": seal}
            return (json.dumps(values, indent=1, ensure_ascii=False) + "\n").encode()

        return text(digest(text("")))


def is_sealed(content: bytes) -> bool:
    """Whether a manifest is as it was written, as far as its own hash can tell."""
    seal = _SEAL.search(content)
    if not seal:
        return False
    return digest(content[: seal.start(1)] + content[seal.end(1) :]) == seal[1].decode()


def read_manifest(content: bytes, origin: object) -> Manifest | None:
    """None if it is too damaged to be used."""
    version = re.match(rb'\s*\{\s*"format":\s*(\d{1,9})', content)
    if version and int(version[1]) > FORMAT:
        raise InputError(
            f"{origin} has a manifest of format {int(version[1])}, and this version of reportgen "
            f"reads format {FORMAT}. Install a newer reportgen."
        )
    try:
        return Manifest.model_validate_json(content)
    except ValidationError:
        return None
