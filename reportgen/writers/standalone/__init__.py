"""The files of the study report's tables and figures, singly and bound."""

from reportgen.writers.standalone.binding import bind_pdfs
from reportgen.writers.standalone.formats import FORMATS, bind, output_files

__all__ = ["FORMATS", "bind", "bind_pdfs", "output_files"]
