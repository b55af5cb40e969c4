"""The archive's layout: a BagIt bag (RFC 8493) in a ZIP file."""

import io
import posixpath
import re
import stat
import zipfile
from collections.abc import Mapping
from typing import Any

from reportgen.pipeline.digests import Digests, digests
from reportgen.pipeline.manifest import Manifest

ARCHIVE, ROOT = "archive.zip", "archive"
DECLARATION, INFO = "bagit.txt", "bag-info.txt"
PAYLOAD_LIST, TAG_LIST = "manifest-sha256.txt", "tagmanifest-sha256.txt"
NOTE, REQUIREMENTS = "data/README.txt", "data/requirements.txt"
INPUTS, OUTPUTS, SHIPPED = "data/inputs/", "data/outputs/", "data/shipped-templates/"
CROSSCHECK = "data/crosscheck/"
WITHHELD = b"Subject-Data: withheld\n"

_EARLIEST = (1980, 1, 1, 0, 0, 0)  # a ZIP member must have a date
_UNIX = 3
# Version 1.0 must list a % in a name as %25, which neither sha256sum nor the Library of Congress's
# bagit package undoes. Version 0.97 lists it as it is, so a bag with such a name declares that.
_VERSION, _LITERAL_VERSION = b"BagIt-Version: 1.0\n", b"BagIt-Version: 0.97\n"


def input_digests(manifest: Manifest) -> Digests:
    """Each of the user's files, by its path from the study's folder."""
    own = manifest.own_templates.items()
    return manifest.inputs | {template_path(manifest, name): known for name, known in own}


def template_path(manifest: Manifest, name: str) -> str:
    return posixpath.normpath(f"{setting(manifest, 'report', 'templates')}/{name}")


def data_files(manifest: Manifest) -> set[str]:
    names = (setting(manifest, "data", key) for key in ("file", "adsl"))
    return {str(name) for name in names if name}


def setting(manifest: Manifest, table: str, key: str) -> Any:
    values = manifest.settings.get(table)
    return values.get(key) if isinstance(values, dict) else None


def zipped(payload: Mapping[str, bytes], withheld: bool) -> bytes:
    size = sum(map(len, payload.values()))
    info = (
        "External-Description: A statistical appendix made by reportgen; see data/README.txt\n"
        f"Payload-Oxum: {size}.{len(payload)}\n"
    )
    version = _LITERAL_VERSION if any("%" in name for name in payload) else _VERSION
    tags = {
        DECLARATION: version + b"Tag-File-Character-Encoding: UTF-8\n",
        INFO: info.encode() + (WITHHELD if withheld else b""),
        PAYLOAD_LIST: listing(digests(payload)),
    }
    members = {**tags, TAG_LIST: listing(digests(tags)), **dict(sorted(payload.items()))}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            member = zipfile.ZipInfo(f"{ROOT}/{name}", _EARLIEST)
            member.create_system, member.external_attr = _UNIX, (stat.S_IFREG | 0o644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def listing(files: Digests) -> bytes:
    return "".join(f"{known}  {name}\n" for name, known in files.items()).encode()


def read_listing(content: bytes, declaration: bytes) -> Digests:
    lines = re.findall(r"^([0-9a-fA-F]{64})[ \t]+(.+?)\r?$", content.decode(errors="replace"), re.M)
    percent = "%" if declaration.startswith(_LITERAL_VERSION) else "%25"
    return {name.replace(percent, "%"): known.lower() for known, name in lines}
