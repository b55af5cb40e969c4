import pytest

from tests.writers.office import system_font


@pytest.fixture(scope="session")
def japanese_font():
    """A system font with Japanese, and with the Kangxi radicals that share its glyphs."""
    found = system_font(":charset=65e5 2f47 672c 7fa4")
    if found is None:
        pytest.skip("no Japanese font is installed")
    return found
