"""Open files in LibreOffice, as a medical writer would."""

import shutil
import subprocess
from base64 import b64encode
from pathlib import Path

import pytest


def system_font(pattern):
    if shutil.which("fc-list") is None:
        return None
    listed = subprocess.run(["fc-list", "-f", "%{file}\n", pattern], capture_output=True, text=True)
    return min(map(Path, listed.stdout.splitlines()), default=None)


def with_picture(content):
    """A text document that a picture file was put into."""
    spaces = {"office": "office", "text": "text", "draw": "drawing", "svg": "svg-compatible"}
    declared = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in spaces.items()
    )
    return (
        f'<?xml version="1.0"?><office:document {declared} office:version="1.2" '
        'office:mimetype="application/vnd.oasis.opendocument.text"><office:body><office:text>'
        '<text:p><draw:frame text:anchor-type="as-char" svg:width="16cm" svg:height="8cm">'
        f"<draw:image><office:binary-data>{b64encode(content).decode()}</office:binary-data>"
        "</draw:image></draw:frame></text:p></office:text></office:body></office:document>"
    ).encode()


def opened_in_libreoffice(files, folder):
    """Each file as the PDF that LibreOffice makes of it, by name. One run opens them all."""
    if shutil.which("soffice") is None:
        pytest.skip("LibreOffice is not installed")
    if not (system_font("Times New Roman") or system_font("Liberation Serif")):
        pytest.skip("no font with the widths of Times New Roman is installed")
    names = {name: f"{number}{Path(name).suffix}" for number, name in enumerate(files)}
    for name, content in files.items():
        (folder / names[name]).write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", "opened"]
    subprocess.run(
        [*command, *names.values()], cwd=folder, check=True, capture_output=True, timeout=400
    )
    return {name: (folder / "opened" / own).with_suffix(".pdf") for name, own in names.items()}
