"""Where templates come from: a sponsor's folder first, then the shipped one."""

from collections.abc import Callable
from pathlib import Path, PurePosixPath

from jinja2 import BaseLoader, Environment, TemplateNotFound

from reportgen.errors import InputError, did_you_mean
from reportgen.shipped import TEMPLATES
from reportgen.study.text import decode

# Lets an own template include or extend the one that it replaces.
SHIPPED = "shipped/"


class Templates(BaseLoader):
    """Reads each file once and keeps it, so that the manifest can hash what was really used."""

    def __init__(self, folder: Path | None = None) -> None:
        if folder and not folder.is_dir():
            raise InputError(f"{folder}, named by templates, is not a folder. Correct the path.")
        self.folder = folder
        self.own: dict[str, bytes] = {}
        self.shipped: dict[str, bytes] = {}

    def overrides(self) -> dict[str, bytes]:
        """The own files that take the place of shipped ones."""
        names = sorted(path.name for path in TEMPLATES.iterdir())
        found = {name: content for name in names if (content := self.own_file(name)) is not None}
        if self.folder and not found:
            present = sorted(path.name for path in self.folder.iterdir())
            hint = next(filter(None, (did_you_mean(each, names) for each in present)), "")
            raise InputError(
                f"{self.folder}, named by templates, has no file that replaces a shipped one "
                f"({', '.join(names)}).{hint}"
            )
        return found

    def own_file(self, name: str) -> bytes | None:
        return _read(self.folder, name, self.own) if self.folder else None

    def get_source(
        self, environment: Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        places = [(self.folder, template, self.own)]
        places.append((TEMPLATES, template.removeprefix(SHIPPED), self.shipped))
        for folder, name, kept in places:
            if folder and (content := _read(folder, name, kept)) is not None:
                text, _ = decode(content, str(folder / name), "Save it as UTF-8.")
                return text, str(folder / name), lambda: True
        raise TemplateNotFound(template, f"there is no {template!r} in the template folder")


def _read(folder: Path, name: str, kept: dict[str, bytes]) -> bytes | None:
    relative = PurePosixPath(name)
    if relative.is_absolute() or ".." in relative.parts or not name.isprintable():
        return None
    key, path = str(relative), folder / relative
    if key not in kept:
        if not path.is_file():
            return None
        if not path.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"{path} is a link to a file outside {folder}. Copy the file there.")
        kept[key] = path.read_bytes()
    return kept[key]
