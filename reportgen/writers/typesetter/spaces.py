"""Work round a fault in WeasyPrint's breaking of lines.

When the text before an italic or a superscript fits on the line only without its last space,
WeasyPrint 70 ends the line after the first word of that text. Standing alone, the space is dropped
at the end of the line, as it should be.
"""

from xml.etree.ElementTree import Element


def set_last_spaces_apart(root: Element) -> None:
    for paragraph in root.iter("p"):
        children: list[Element] = []
        for child in paragraph:
            holder, part = (children[-1], "tail") if children else (paragraph, "text")
            text = getattr(holder, part) or ""
            if text.endswith(" ") and " " in text.rstrip(" "):
                setattr(holder, part, text.rstrip(" "))
                children.append(space := Element("span"))
                space.text = " "
            children.append(child)
        paragraph[:] = children
