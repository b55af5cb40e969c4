import os
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

# The tests already run in one process per core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("REPORTGEN_WORKERS", "1")
# A make that a test starts must not take itself for a part of `make test`.
for inherited in ("MAKEFLAGS", "MAKELEVEL", "MFLAGS"):
    os.environ.pop(inherited, None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def external():
    """The folder of other people's data files, which the project does not ship."""
    folder = os.environ.get("REPORTGEN_EXTERNAL_DATA")
    if not folder:
        pytest.skip("REPORTGEN_EXTERNAL_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def leukemia_build(tmp_path_factory):
    """The leukemia example, built once with every default, for all the tests' processes."""
    import reportgen
    from reportgen.shipped import DATA

    own = tmp_path_factory.getbasetemp()
    out = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "leukemia-example"
    with FileLock(out.with_suffix(".lock")):
        if not (out / "manifest.json").exists():
            reportgen.build(DATA / "leukemia" / "study.toml", out)
    return out
