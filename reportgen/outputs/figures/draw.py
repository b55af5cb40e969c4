"""Draw the appendix's figures."""

from reportgen.analysis.stored import Files, View
from reportgen.outputs.appendix.numbering import content, outputs_in
from reportgen.outputs.document import Figure
from reportgen.outputs.figures.style import styled, svg


def draw_chapter(view: View) -> Files:
    """One analysis's figures. No title or number is in them."""
    outputs = [each for each in outputs_in(view) if each.output.kind == "figure"]
    with styled():
        return {
            f"figures/{block.name}.svg": svg(block.draw())
            for each in outputs
            for block in content(view, each)
            if isinstance(block, Figure) and block.draw
        }
