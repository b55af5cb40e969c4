import shutil

import pytest

import reportgen
from reportgen.pipeline.store import Store
from tests.pipeline.edits import write_inputs, write_settings


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """Two analyses and an output, built in `out`."""
    folder = tmp_path_factory.mktemp("original")
    write_inputs(folder)
    reportgen.build(write_settings(folder), folder / "out")
    return folder


@pytest.fixture
def folder(original, tmp_path):
    """A test's own copy of it."""
    return shutil.copytree(original, tmp_path / "study")


@pytest.fixture
def redone(monkeypatch):
    """The kind of each job that was done, and not found in the store."""
    kinds, put = [], Store.put

    def noted(self, kind, key, files):
        kinds.append(kind)
        put(self, kind, key, files)

    monkeypatch.setattr(Store, "put", noted)
    return kinds
