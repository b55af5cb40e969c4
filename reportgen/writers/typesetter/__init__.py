"""HTML to PDF/A through WeasyPrint, with whole fonts, and never one of the system's."""

from reportgen.writers.typesetter.engine import Typesetter, typesetter
from reportgen.writers.typesetter.fonts import only_these_fonts

__all__ = ["Typesetter", "only_these_fonts", "typesetter"]
