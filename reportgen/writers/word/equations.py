"""LaTeX as Word's own equations (Office Math), by way of MathML."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, fromstring

from latex2mathml.converter import convert

from reportgen.writers.word.markup import escaped

_BRACKETS = {"(": ")", "[": "]", "{": "}", "⌈": "⌉", "⌊": "⌋", "|": "|"}
_CLOSERS = set(_BRACKETS.values()) - {"|"}
_ACCENTS = {"^": "\u0302", "~": "\u0303", "¯": "\u0305", "―": "\u0305", "˙": "\u0307"}
_BIG_OPERATORS = {"∑", "∏", "∫"}
_ENDS_OPERAND = set("+−±=≤≥<>,;")
_SCRIPTS = {
    "msub": ("sub",),
    "msup": ("sup",),
    "msubsup": ("sub", "sup"),
    "munder": ("sub",),
    "mover": ("sup",),
    "munderover": ("sub", "sup"),
}
_THIN_SPACE, _EM_SPACE = "\u2009", "\u2003"


def equation(latex: str) -> str:
    root = fromstring(convert(latex, display="block"))
    for node in root.iter():
        node.tag = node.tag.rpartition("}")[2]
    return f"<m:oMathPara><m:oMath>{_row(list(root))}</m:oMath></m:oMathPara>"


def _row(nodes: Sequence[Element]) -> str:
    """MathML lists brackets and big operators beside what they hold; Word nests it inside them."""
    pieces, index = [], 0
    while index < len(nodes):
        node = nodes[index]
        if _symbol(node) in _BIG_OPERATORS:
            end = _operand_end(nodes, index + 1)
            pieces.append(_big_operator(node, _row(nodes[index + 1 : end])))
            index = end
        elif closing := _closing(nodes, index):
            pieces.append(_bracketed(node, _row(nodes[index + 1 : closing]), nodes[closing]))
            index = closing + 1
        else:
            pieces.append(_node(node))
            index += 1
    return "".join(pieces)


def _symbol(node: Element) -> str:
    """The character of an operator, with or without scripts."""
    return _symbol(node[0]) if node.tag in _SCRIPTS else node.text or ""


def _closing(nodes: Sequence[Element], start: int) -> int | None:
    """Where the bracket that opens at `start` closes, if one does."""
    wanted = _BRACKETS.get(nodes[start].text or "")
    index = start + 1
    while wanted and index < len(nodes):
        if _symbol(nodes[index]) == wanted:
            return index
        if _symbol(nodes[index]) in _CLOSERS:  # a lone bar, as in S(t | x), opens nothing
            break
        index = (_closing(nodes, index) or index) + 1
    return None


def _operand_end(nodes: Sequence[Element], index: int) -> int:
    while index < len(nodes) and _symbol(nodes[index]) not in _ENDS_OPERAND:
        index = (_closing(nodes, index) or index) + 1
    return index


def _bracketed(opening: Element, content: str, closing: Element) -> str:
    ends = f'<m:begChr m:val="{opening.text}"/><m:endChr m:val="{_symbol(closing)}"/>'
    group = f"<m:d><m:dPr>{ends}</m:dPr><m:e>{content}</m:e></m:d>"
    return _scripted(closing, group) if closing.tag in _SCRIPTS else group


def _scripts(node: Element) -> dict[str, str]:
    return dict(zip(_SCRIPTS.get(node.tag, ()), map(_node, node[1:]), strict=True))


def _big_operator(node: Element, operand: str) -> str:
    scripts, symbol = _scripts(node), _symbol(node)
    place = "subSup" if symbol == "∫" else "undOvr"
    hidden = "".join(f'<m:{side}Hide m:val="1"/>' for side in ("sub", "sup") if side not in scripts)
    limits = "".join(_tag(side, scripts.get(side, "")) for side in ("sub", "sup"))
    properties = _tag("naryPr", f'<m:chr m:val="{symbol}"/><m:limLoc m:val="{place}"/>{hidden}')
    return _tag("nary", properties + limits + _tag("e", operand))


def _scripted(node: Element, base: str) -> str:
    scripts = _scripts(node)
    if node.tag == "mover" and (accent := _ACCENTS.get(node[1].text or "")):
        return _tag("acc", _tag("accPr", f'<m:chr m:val="{accent}"/>') + _tag("e", base))
    if node.tag in ("msub", "munder") and _symbol(node) in ("min", "max", "sup", "inf", "lim"):
        return _tag("limLow", _tag("e", base) + _tag("lim", scripts["sub"])) + _space(_THIN_SPACE)
    name = "s" + "".join(side.title() for side in scripts)
    return _tag(name, _tag("e", base) + "".join(_tag(*each) for each in scripts.items()))


def _node(node: Element) -> str:
    match node.tag:
        case "mrow" | "mstyle":
            return _row(list(node))
        case "mi" | "mn" | "mo" | "mtext":
            return _token(node)
        case "mspace":
            ems = float(node.get("width", "0").removesuffix("em"))
            return _space(_EM_SPACE * round(ems) or _THIN_SPACE)
        case "mfrac":
            bare = '<m:fPr><m:type m:val="noBar"/></m:fPr>' * (node.get("linethickness") == "0")
            return _tag("f", bare + _tag("num", _node(node[0])) + _tag("den", _node(node[1])))
        case "msqrt":
            square = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
            return _tag("rad", square + _tag("e", _row(list(node))))
        case tag if tag in _SCRIPTS:
            return _scripted(node, _node(node[0]))
    raise NotImplementedError(f"MathML's {node.tag} has no translation to a Word equation.")


def _token(node: Element) -> str:
    text = node.text or ""
    if text.isalpha() and len(text) > 1:  # a function, such as ln
        return _run(f"{_THIN_SPACE}{text}{_THIN_SPACE}", literal=True)
    # LibreOffice takes a lone bar for "or", and a raised star or sign for half of a sum.
    alone = text in ("|", "*", "∗", "′")
    return _run(text, literal=alone or node.tag == "mtext" or node.get("mathvariant") == "normal")


def _space(text: str) -> str:
    return _run(text, literal=True)


def _run(text: str, literal: bool) -> str:
    style = "<m:rPr><m:nor/></m:rPr>" * literal
    font = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
    return _tag("r", f'{style}{font}<m:t xml:space="preserve">{escaped(text)}</m:t>')


def _tag(name: str, content: str) -> str:
    return f"<m:{name}>{content}</m:{name}>"
