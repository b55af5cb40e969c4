"""A rebuild names what a later release corrected.

The archives in release-1.0.0/ were made by that release, with a bare own template to keep them
small. Never remake them. `beyond` holds the leukemia example; the others' data are synthetic.
"""

from pathlib import Path

import pytest

from reportgen import InputError
from reportgen.archive.corrections import CORRECTIONS, corrections_since
from reportgen.version import __version__
from tests.archive.builds import members, resealed

ARCHIVES = Path(__file__).with_name("release-1.0.0")
RESULTS = "data/outputs/results.csv"
MISREAD = {
    "r-difftime-unit": "Unit of a duration",
    "window-in-param": "Unit of time",
    "r-integer64": "Declared type of a column",
    "r-spss-user-missing": "Declared missing values",
    "second-period": "Arm of a later period",
    "subject-called-total": "Row of totals",
    "merged-stratum": "Merged cells",
    "xpt-cut-character": "Encoding of labels",
}
ADDED = ["Beta product after follow-up", "Restricted mean out of range", "Simulated coverage"]


def subjects_named(output):
    lines = [each for each in output.splitlines() if each.startswith("Corrected in 1.1.0: ")]
    return [each.split(": ", 1)[1].split(". ")[0] for each in lines]


def test_every_correction_is_tested_and_none_applies_to_this_release():
    assert {each.subject for each in CORRECTIONS} == {*MISREAD.values(), *ADDED}
    assert not corrections_since(__version__)


def test_limits_and_flags_that_were_added_lose_no_number(no_pdf, command):
    status, output = command("verify", ARCHIVES / "beyond.zip", "--rebuild")
    assert (status, subjects_named(output)) == (0, ADDED)
    assert "0.72606" in output
    assert "Unexplained" not in output
    assert output.endswith("Rebuilt: same numbers, with corrections.\n")


@pytest.mark.parametrize("name", MISREAD)
def test_a_misread_file(no_pdf, command, name):
    status, output = command("verify", ARCHIVES / f"{name}.zip", "--rebuild")
    misreadings = [each for each in subjects_named(output) if each not in ADDED]
    assert (status, misreadings) == (1, [MISREAD[name]])
    assert output.endswith("Rebuilt: different, by corrections alone.\n")


def test_other_differences_stand_apart(no_pdf, command, tmp_path):
    files = members(ARCHIVES / "beyond.zip")
    # A limit that is missing within follow-up is not what the correction is about.
    start = b"main,6-MP,,survival,10,,beta-product,0.95,"
    (line,) = (each for each in files[RESULTS].splitlines() if each.startswith(start))
    cells = line.split(b",")
    files[RESULTS] = files[RESULTS].replace(line, b",".join([*cells[:9], b"", *cells[10:]]))
    status, output = command("verify", resealed(tmp_path / "a.zip", files), "--rebuild")
    corrected, unexplained = output.split("Unexplained differences:")
    assert (status, subjects_named(corrected)) == (1, ADDED)
    (listed,) = (each.split() for each in unexplained.splitlines() if each.startswith("main"))
    assert listed[:5] == ["main", "6-MP", "survival", "10", "beta-product"]
    assert output.endswith("Rebuilt: different.\n")


def test_a_file_that_is_now_refused(no_pdf, command):
    archive = ARCHIVES / "xpt-legacy-encoding.zip"
    assert command("verify", archive)[0] == 0
    with pytest.raises(
        InputError, match=r"(?s)--encoding.*made by reportgen 1\.0\.0.*may be wrong"
    ):
        command("verify", archive, "--rebuild")


def test_a_percent_sign_as_1_0_0_listed_it(command):
    archive = ARCHIVES / "percent.zip"
    assert b"100%25 data.csv" in members(archive)["manifest-sha256.txt"]
    assert command("verify", archive)[0] == 0
