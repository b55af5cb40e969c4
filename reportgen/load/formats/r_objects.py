"""R's objects as the package rdata parses them. Nothing in them is evaluated."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

UTF8_FLAG, LATIN1_FLAG, HAS_ATTRIBUTES = 1 << 3, 1 << 2, 1 << 9
RAW, PACKAGE, BASE_NAMESPACE = 24, 248, 250  # types of object


@dataclass(frozen=True)
class RObject:
    """A vector or a list, with its attributes."""

    node: Any

    @property
    def type(self) -> str:
        """LGL, INT, REAL, STR, VEC for a list, or one of R's rarer types."""
        return str(self.node.info.type.name)

    @cached_property
    def attributes(self) -> dict[str, "RObject"]:
        pairs = entries(self.node.attributes)
        return {name.decode(errors="replace"): value for name, value in pairs.items()}

    @property
    def items(self) -> list["RObject"]:
        return [RObject(node) for node in self.node.value] if self.type == "VEC" else []

    @property
    def is_numeric(self) -> bool:
        return self.type in ("LGL", "INT", "REAL")

    def __len__(self) -> int:
        return len(self.node.value) if self.is_numeric or self.type in ("STR", "VEC") else 0

    def numbers(self) -> Any:
        """The values as floats, with NaN for NA."""
        if not self.is_numeric:
            return np.zeros(0)
        with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN
            return np.ma.filled(np.ma.asarray(self.node.value).astype(np.float64), np.nan) + 0.0

    def strings(self) -> list[bytes | None]:
        """The texts, in UTF-8 where R has marked their encoding, with None for NA."""
        if self.type != "STR":
            return []
        return [
            each.value.decode("cp1252", "replace").encode()
            if each.value and each.info.gp & LATIN1_FLAG
            else each.value
            for each in self.node.value
        ]

    def is_marked(self) -> bool:
        """Whether every text says what encoding it is in."""
        marks = UTF8_FLAG | LATIN1_FLAG
        cells = self.node.value if self.type == "STR" else ()
        return all(not each.value or each.info.gp & marks or each.value.isascii() for each in cells)

    def words(self, attribute: str) -> list[str]:
        """An attribute that holds R's own words, such as `class`."""
        found = self.attributes.get(attribute)
        texts = found.strings() if found is not None else []
        return [(text or b"").decode(errors="replace") for text in texts]

    def figures(self, attribute: str) -> Any:
        found = self.attributes.get(attribute)
        return np.zeros(0) if found is None else found.numbers()

    def named(self) -> dict[str, "RObject"]:
        return dict(zip(self.words("names"), self.items, strict=False))


def entries(node: Any) -> dict[bytes, RObject]:
    """The entries of one of R's pair lists, by name."""
    found = {}
    while node is not None and node.tag is not None:
        symbol = node.tag.referenced_object or node.tag
        found[symbol.value.value] = RObject(node.value[0])
        node = node.value[1]
    return found


def parse(rdata: Any, raw: bytes) -> Any:
    is_workspace = raw.startswith(b"RD")
    builders = {**rdata.parser.DEFAULT_ALTREP_MAP, b"deferred_string": _numbers_as_text(rdata)}
    try:
        extension = ".rda" if is_workspace else ".rds"
        return rdata.parser.parse_data(raw, extension=extension, altrep_constructor_dict=builders)
    except (NotImplementedError, ValueError):
        body = raw[5:] if is_workspace else raw
        if not body.startswith(b"X\n"):
            raise
        return _parse_leniently(rdata, body[2:], builders)


def _numbers_as_text(rdata: Any) -> Any:
    """R stores as.character(x) as x, and rdata's way to write that out fails on an NA."""

    def build(state: Any) -> tuple[Any, Any]:
        parser = rdata.parser

        def info(kind: Any) -> Any:
            return parser.RObjectInfo(kind, False, False, False, 0, 0)

        numbers = RObject(state.value[0]).numbers().tolist()
        texts = (None if np.isnan(number) else f"{number:.15g}".encode() for number in numbers)
        cells = [parser.RObject(info(parser.RObjectType.CHAR), text, None) for text in texts]
        return info(parser.RObjectType.STR), cells

    return build


def _parse_leniently(rdata: Any, body: bytes, builders: Any) -> Any:
    """rdata stops at a few types of object that no analysis needs, so this steps over them."""
    from rdata.parser._xdr import ParserXDR

    class Parser(ParserXDR):
        def parse_R_object(
            self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
        ) -> Any:
            start = self.file.tell()
            flags = self.parse_int() if info_int is None else 0
            if flags & 0xFF not in (RAW, PACKAGE, BASE_NAMESPACE):
                self.file.seek(start)
                return super().parse_R_object(reference_list, bytecode_rep_list, info_int)
            info = rdata.parser.RObjectInfo(rdata.parser.RObjectType(RAW), *[False] * 3, 0, 0)
            skipped = rdata.parser.RObject(info, None, None)
            if flags & 0xFF == RAW:
                self.file.read(self.parse_int())
            elif flags & 0xFF == PACKAGE:
                self.parse_int()
                for _ in range(self.parse_int()):
                    self.parse_R_object(reference_list)
                reference_list.append(skipped)
            if flags & HAS_ATTRIBUTES:
                skipped.attributes = self.parse_R_object(reference_list)
            return skipped

    parser = Parser(memoryview(body), expand_altrep=True, altrep_constructor_dict=builders)
    return parser.parse_all()
