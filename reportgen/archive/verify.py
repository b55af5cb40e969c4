"""Check an archive or a build folder against its own lists of hashes."""

import re
from dataclasses import dataclass
from typing import Literal

from reportgen.archive import bag
from reportgen.archive.contents import Contents
from reportgen.pipeline.digests import Digests
from reportgen.pipeline.manifest import MANIFEST, Manifest, is_sealed, read_manifest

Fault = Literal["changed", "missing", "added"]
_SECOND_PROGRAM = re.compile(rf"{bag.CROSSCHECK}(program\.R|subjects-\d+\.csv)")
_TAGS = {bag.DECLARATION, bag.INFO, bag.PAYLOAD_LIST}
# What the file managers of macOS, Windows and KDE leave in a folder that was only looked at, and
# Office and LibreOffice beside a document that is open.
_LITTER = re.compile(
    r"(^|/|^\(outside\) )"
    r"(\.DS_Store|\._[^/]*|(eh)?thumbs\.db|desktop\.ini|\.directory|~\$[^/]*|\.~lock\.[^/]*#)\Z",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Verification:
    faults: dict[str, Fault]  # by file
    manifest: Manifest | None
    withheld: set[str]  # data files and listings of which the archive has only the hash
    litter: set[str]


def check(contents: Contents) -> Verification:
    name = contents.outputs + MANIFEST
    content = contents.read_list(name)
    manifest = read_manifest(content, contents.path)
    claims = [_listed_by(manifest, contents)] if manifest else []
    required, damaged = {name}, set() if manifest and is_sealed(content) else {name}
    withheld: set[str] = set()
    if contents.is_bag:
        required |= {*_TAGS, bag.TAG_LIST, bag.NOTE, bag.REQUIREMENTS}
        if manifest and bag.WITHHELD in contents.read_list(bag.INFO):
            withheld = bag.data_files(manifest)
            for each in withheld:
                claims[0].pop(bag.INPUTS + each, None)
            for each in manifest.subject_data:
                claims[0].pop(bag.OUTPUTS + each, None)
            withheld |= set(manifest.subject_data)
        tags, payload = (
            bag.read_listing(contents.read_list(each), contents.read_list(bag.DECLARATION))
            for each in (bag.TAG_LIST, bag.PAYLOAD_LIST)
        )
        # Made when packing, so only the bag's own list has it, if that list is there.
        required |= set(filter(_SECOND_PROGRAM.fullmatch, payload or contents.names))
        damaged |= set() if set(tags) == _TAGS else {bag.TAG_LIST}
        claims += [payload, tags]
    listed = required.union(*claims)
    # The manifest outranks a bag's lists, which any BagIt tool would extend. A build folder
    # without one has nothing to call its files "added" to.
    allowed = required | set(claims[0]) if manifest else listed if claims else contents.names
    damaged |= _changed(contents, claims)
    faults: dict[str, Fault] = dict.fromkeys(damaged, "changed")
    faults |= dict.fromkeys(listed - contents.names, "missing")
    litter = set(filter(_LITTER.search, contents.names - allowed))
    faults |= dict.fromkeys(contents.names - allowed - litter, "added")
    return Verification(dict(sorted(faults.items())), manifest, withheld, litter)


def _listed_by(manifest: Manifest, contents: Contents) -> Digests:
    parts = {contents.outputs: manifest.outputs}
    if contents.is_bag:
        parts |= {bag.INPUTS: bag.input_digests(manifest), bag.SHIPPED: manifest.shipped_templates}
    return {start + name: known for start, part in parts.items() for name, known in part.items()}


def _changed(contents: Contents, claims: list[Digests]) -> set[str]:
    found = {name: contents.digest(name) for name in contents.names & set().union(*claims)}
    return {name for each in claims for name in found if each.get(name, found[name]) != found[name]}
