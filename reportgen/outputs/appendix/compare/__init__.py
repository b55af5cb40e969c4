"""What the appendix says of follow-up, restricted means and the comparison between groups."""

from reportgen.outputs.appendix.compare.standard import (
    comparison_rows,
    landmark_rows,
    lead_sentences,
    time_rows,
)

__all__ = [
    "comparison_rows",
    "landmark_rows",
    "lead_sentences",
    "time_rows",
]
