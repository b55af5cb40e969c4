"""Tell make which files a stage read, as a C compiler does."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path


def write_depfile(depfile: Path, targets: Mapping[Path, Sequence[Path]]) -> None:
    """`targets` holds the files that each was made from."""
    rules = [
        f"{_escaped(target, is_target=True)}: {' '.join(map(_escaped, inputs))}"
        for target, inputs in targets.items()
    ]
    # An empty rule for each input keeps make going when that file is gone.
    names = dict.fromkeys(_escaped(path) for inputs in targets.values() for path in inputs)
    rules += [name.replace("%", r"\%") + ":" for name in names]
    depfile.parent.mkdir(parents=True, exist_ok=True)
    partial = depfile.with_name(depfile.name + ".partial")
    partial.write_text("\n".join(rules) + "\n", encoding="utf-8", errors="surrogateescape")
    partial.replace(depfile)


def _escaped(path: Path, is_target: bool = False) -> str:
    name = re.sub(r"([ #:*?\[\]])", r"\\\1", path.as_posix()).replace("$", "$$")
    # Make has no escape for these, but a wildcard matches them.
    name = re.sub(r"[=;|()\t\n]", "?", name)
    return name.replace("%", r"\%") if is_target else name
