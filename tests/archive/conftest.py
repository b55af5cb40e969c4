import shutil
from types import SimpleNamespace

import pytest

import reportgen
from reportgen.archive.pack import pack
from reportgen.cli.app import make_app
from reportgen.study.read import open_source
from tests.archive.builds import write_study


def _hide_pango(patch):
    for module in ("reports", "appendix", "chapters"):
        patch.setattr(f"reportgen.pipeline.{module}.pango_version", lambda: None)


@pytest.fixture
def no_pdf(monkeypatch):
    """The PDF is most of a build's time."""
    _hide_pango(monkeypatch)


@pytest.fixture(autouse=True)
def _no_date(monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)


@pytest.fixture(scope="session")
def _original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    study = write_study(folder, 'templates = "own"')
    (folder / "own").mkdir()
    (folder / "own" / "extra.css").write_text("h1 { color: navy }")
    with pytest.MonkeyPatch.context() as patch:
        _hide_pango(patch)
        patch.delenv("SOURCE_DATE_EPOCH", raising=False)
        reportgen.build(study, folder / "out")
    pack(open_source(study), folder / "out")
    return folder


@pytest.fixture
def built(_original, tmp_path, no_pdf):
    """A test's own copy of a study that is built and packed, without its PDF."""
    folder = shutil.copytree(_original, tmp_path / "study")
    out = folder / "out"
    return SimpleNamespace(
        folder=folder, study=folder / "study.toml", out=out, archive=out / "archive.zip"
    )


@pytest.fixture
def command(capsys):
    """Runs a command in this process, and gives its exit status and standard output."""

    def run(*arguments):
        capsys.readouterr()
        status = make_app()([str(each) for each in arguments], standalone_mode=False)
        return status or 0, capsys.readouterr().out

    return run
