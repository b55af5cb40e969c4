"""A report as a Word file, with tables, captions and equations that can be edited."""

from reportgen.writers.word.package import to_docx

__all__ = ["to_docx"]
