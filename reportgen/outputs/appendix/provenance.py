"""The appendix's last section: what it was made from."""

import hashlib
from collections.abc import Mapping

from reportgen.analysis.stored import RESULTS, Stored
from reportgen.outputs.document import Heading, Paragraph, Row, Section, Table


def provenance_section(
    stored: Stored,
    inputs: Mapping[str, str],
    own_templates: Mapping[str, str],
    versions: Mapping[str, str],
) -> Section:
    """`inputs` and `own_templates` hold each file's SHA-256."""
    study = stored.facts.study
    roles = {study.data.file: "Data", study.data.adsl: "Subject data"}
    roles |= dict.fromkeys(study.report.fonts, "Font")
    rows = [Row([roles.get(name, "Study"), name, known]) for name, known in inputs.items()]
    rows += [Row(["Template", name, known]) for name, known in own_templates.items()]
    rows.append(Row(["Results", RESULTS, hashlib.sha256(stored.read(RESULTS)).hexdigest()]))
    product, *others = (f"{name} {number}" for name, number in versions.items())
    text = (
        f"This appendix was made by {product}, with {', '.join(others[:-1])} and {others[-1]}. "
        f"All random numbers derive from the seed {study.seed}. The file manifest.json records "
        "every setting, the version of every library, and the hash of every input, template and "
        "output; the command “reportgen verify” checks a build or its archive against it."
    )
    headings = [Heading("Role", "left"), Heading("File", "left"), Heading("SHA-256", "centre")]
    return Section("Provenance", [Paragraph(text), Table("Files and their hashes", headings, rows)])
