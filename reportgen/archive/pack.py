"""Pack a build with all that is needed to make it again."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from reportgen.analysis.prepared import prepare
from reportgen.analysis.stored import Files
from reportgen.archive import bag
from reportgen.crosscheck.program import PROGRAM, program
from reportgen.errors import InputError
from reportgen.load import load_study
from reportgen.pipeline.digests import Digests, digest
from reportgen.pipeline.folder import FileSet, locked
from reportgen.pipeline.inputs import inputs_of
from reportgen.pipeline.manifest import MANIFEST, Manifest, is_sealed, read_manifest
from reportgen.shipped import TEMPLATES
from reportgen.study.check import checked
from reportgen.study.model import Study
from reportgen.study.naming import setting
from reportgen.study.read import OpenedStudy

_NOTE = """\
This archive holds a statistical appendix, and what is needed to make it again.

  outputs/            the appendix, its results, tables and figures, and manifest.json,
                      which records every setting, version and SHA-256 hash
  inputs/             the study's own files; one from outside the study's folder is
                      here under its name alone, where a rebuild finds it
  crosscheck/         a second program, in R, for the main results
  shipped-templates/  reportgen's templates, as they were used
  requirements.txt    the exact version of each library
{withheld}
To check it without reportgen, in the folder above this one:

  sha256sum -c manifest-sha256.txt

To rebuild it, with Python {python}{pango}:

  python -m venv env
  env/bin/pip install -r requirements.txt
  env/bin/pip install --no-deps PATH    (your copy of reportgen {reportgen}: its wheel or source)
  env/bin/reportgen verify ARCHIVE --rebuild{inputs}

ARCHIVE is the ZIP file, or the unpacked folder that holds bagit.txt; keep env outside that
folder. The verdict is "same bytes", "same numbers" or "different". Add --out DIR to keep the
rebuilt files. With later versions of any of this software, expect "same numbers".
"""
_WITHHELD = """
The subject data are withheld. A rebuild needs the files that have these SHA-256 hashes:

{}
"""
_LISTINGS = """
These outputs list subjects, so they are withheld too. A rebuild makes them again:

{}
"""


def pack(
    source: OpenedStudy, out: Path, with_data: bool = True, options: Collection[str] = ()
) -> Path:
    """`options` are the keys that the command line set, which the build must agree with."""
    if not (out / MANIFEST).is_file():
        raise InputError(f"{out} holds no appendix. Run `reportgen build` first, or `make`.")
    with locked(out) as folder:
        content = (out / MANIFEST).read_bytes()
        manifest = read_manifest(content, out)
        if not (manifest and is_sealed(content)):
            raise InputError(f"{out / MANIFEST} is damaged. Build the appendix again.")
        _check_options(source, manifest, options, out)
        with_data = with_data and bag.setting(manifest, "report", "archive_data")
        withheld = set() if with_data else bag.data_files(manifest)
        places = _places(source, manifest, out)
        inputs = _checked(bag.input_digests(manifest), places, out)
        listings = [] if with_data else manifest.subject_data
        packed = {name: known for name, known in manifest.outputs.items() if name not in listings}
        outputs = _checked(packed, {name: out / name for name in packed}, out)
        shipped = manifest.shipped_templates
        templates = _checked(shipped, {name: TEMPLATES / name for name in shipped}, out)
        payload = {
            **{bag.INPUTS + name: each for name, each in inputs.items() if name not in withheld},
            **{bag.OUTPUTS + name: each for name, each in outputs.items()},
            **{bag.SHIPPED + name: each for name, each in templates.items()},
            **_second_program(manifest, places, with_data),
            bag.OUTPUTS + MANIFEST: content,
            bag.NOTE: _note(manifest, withheld).encode(),
            bag.REQUIREMENTS: _requirements(manifest).encode(),
        }
        folder.write({"archive": FileSet({bag.ARCHIVE: bag.zipped(payload, bool(withheld))})})
    return out / bag.ARCHIVE


def _check_options(
    source: OpenedStudy, manifest: Manifest, options: Collection[str], out: Path
) -> None:
    def values(study: dict[str, Any], key: str) -> list[Any]:
        return [table[key] for table in (study, study["data"], *study["analysis"]) if key in table]

    asked = inputs_of(source).study.model_dump(mode="json")
    if other := [key for key in options if values(asked, key) != values(manifest.settings, key)]:
        raise InputError(
            f"The appendix in {out} was made with another {' and '.join(map(setting, other))}. "
            "Give the options that built it, or build it again."
        )


def _places(source: OpenedStudy, manifest: Manifest, out: Path) -> dict[str, Path]:
    """Where each input should be. Its hash will tell whether it is the right file."""
    inputs, wanted = inputs_of(source), bag.input_digests(manifest)
    if unknown := [path for name, path in inputs.analysed.items() if name not in wanted]:
        raise InputError(
            f"The appendix in {out} was not made from {unknown[0]}. "
            "Give the source and the options that built it, or build it again."
        )
    places = {name: source.locate(name) for name in wanted} | inputs.analysed | inputs.fonts
    if inputs.templates:
        for name in manifest.own_templates:
            places[bag.template_path(manifest, name)] = inputs.templates / name
    return places


def _second_program(manifest: Manifest, places: dict[str, Path], with_data: bool) -> Files:
    """For the settings of the build, and the data where the archive has them."""
    study = checked(Study, manifest.settings, MANIFEST)
    names = {"file": study.data.file, "adsl": study.data.adsl}
    found = {key: str(places[name].absolute()) for key, name in names.items() if name}
    here = study.model_copy(update={"data": study.data.model_copy(update=found)})
    trials = [prepare(each, study.seed) for each in load_study(OpenedStudy(here, Path(), None))]
    data, adsl = (name and f"../inputs/{name}" for name in names.values())
    written = program(trials, str(data), adsl)
    files = (written.subjects if with_data else {}) | {PROGRAM: written.source}
    return {bag.CROSSCHECK + name: content for name, content in files.items()}


def _checked(wanted: Digests, places: dict[str, Path], out: Path) -> dict[str, bytes]:
    files = {name: places[name].read_bytes() for name in wanted if places[name].is_file()}
    for name, known in wanted.items():
        if name not in files or digest(files[name]) != known:
            fault = "has changed since" if name in files else "is missing, but was there when"
            raise InputError(
                f"{places[name]} {fault} the appendix in {out} was made. "
                "Give the source and the options that built it, or build it again."
            )
    return files


def _note(manifest: Manifest, withheld: set[str]) -> str:
    versions = manifest.versions
    hashes = "\n".join(f"  {manifest.inputs[name]}  {name}" for name in sorted(withheld))
    names = "\n".join(f"  {name}" for name in manifest.subject_data)
    listings = _LISTINGS.format(names) if names else ""
    return _NOTE.format(
        withheld=_WITHHELD.format(hashes) + listings if withheld else "",
        inputs=" --inputs FOLDER-WITH-THE-DATA" if withheld else "",
        python=versions["python"],
        pango=f" and Pango {versions['pango']}" if versions["pango"] else "",
        reportgen=versions["reportgen"],
    )


def _requirements(manifest: Manifest) -> str:
    pins = dict(manifest.versions)
    product, python, _ = (pins.pop(name) for name in ("reportgen", "python", "pango"))
    lines = [f"# For reportgen {product} on Python {python}"]
    return "\n".join([*lines, *(f"{name}=={number}" for name, number in pins.items())]) + "\n"
