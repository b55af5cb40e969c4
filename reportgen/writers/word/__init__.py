"""Word files, with tables, captions and equations that can be edited."""

from reportgen.writers.word.outputs import outputs_docx
from reportgen.writers.word.report import to_docx

__all__ = ["outputs_docx", "to_docx"]
