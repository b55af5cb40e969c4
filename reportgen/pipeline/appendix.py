"""The last stage in memory: stored tables and figures in, the appendix and its manifest out."""

import os
from datetime import UTC, datetime
from pathlib import Path

from reportgen.analysis.stored import Files, Stored
from reportgen.errors import InputError
from reportgen.outputs.appendix.assemble import appendix
from reportgen.outputs.appendix.front import dated
from reportgen.outputs.appendix.provenance import provenance_section
from reportgen.pipeline.chapters import HTML, appendix_forms
from reportgen.pipeline.digests import digests
from reportgen.pipeline.inputs import Inputs, hashed, unchanged
from reportgen.pipeline.manifest import MANIFEST, Manifest
from reportgen.pipeline.output_files import OutputFiles
from reportgen.pipeline.versions import COMPUTING, PRINTING, versions, versions_of
from reportgen.pipeline.work import Work
from reportgen.study.model import Study
from reportgen.writers.pdf import pango_version
from reportgen.writers.templates import Templates


def date_of(study: Study) -> str | None:
    """Never the clock's."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if study.report.date or not epoch:
        return study.report.date
    try:
        return datetime.fromtimestamp(int(epoch), UTC).date().isoformat()
    except (ValueError, OverflowError, OSError):
        raise InputError(
            f"SOURCE_DATE_EPOCH is {epoch!r}. Set it to a whole number of seconds since 1970, "
            "or unset it."
        ) from None


def appendix_files(
    inputs: Inputs, earlier: Files, outputs: OutputFiles, date: str | None, work: Work
) -> tuple[Files, list[Path]]:
    """The files, and those of the user's that they were made from, beside the study and data."""
    stored, templates = Stored(earlier.__getitem__), Templates(inputs.templates)
    drawn = {
        name.removeprefix("figures/").removesuffix(".svg"): earlier[name]
        for name in sorted(earlier)
        if name.endswith(".svg")
    }
    fonts = list(inputs.fonts.values())
    with unchanged(fonts):
        read = stored.facts.inputs | hashed(inputs.fonts)
        overrides = digests(templates.overrides())
        software = versions_of(COMPUTING + PRINTING)
        provenance = provenance_section(stored, read, overrides, software)
        outer = dated(appendix(stored, drawn, provenance, chapters=[]), date)
        files = appendix_forms(outer, stored, templates, fonts, work)
    analyses = stored.facts.analyses
    files[MANIFEST] = Manifest(
        date=date,
        study_file=inputs.study_file,
        inputs=read,
        own_templates=digests(outputs.own_templates | templates.own),
        shipped_templates=digests(outputs.shipped_templates | templates.shipped),
        outputs=digests(earlier | outputs.files | files),
        subject_data=list(outputs.subject_data),
        seeds={
            "study": inputs.study.seed,
            "analyses": {each.settings.name: each.seeds for each in analyses},
        },
        versions={**versions(), "pango": pango_version()},
        settings=inputs.study.model_dump(mode="json"),
        analyses=[each.settings.model_dump(mode="json") for each in analyses],
    ).sealed()
    # Make knows the own templates as prerequisites of the HTML only, so that must appear last.
    files[HTML] = files.pop(HTML)
    used = templates.own | outputs.own_templates
    # The folder too: a file added to it may replace a shipped template.
    own = [templates.folder / name for name in ("", *used)] if templates.folder else []
    return files, [*own, *fonts]
