"""WeasyPrint alone on a finished HTML file, with the product's fonts and its collector setting."""

import gc
import sys

from reportgen.writers.typesetter import only_these_fonts

if __name__ == "__main__":
    gc.disable()
    with only_these_fonts():
        from weasyprint import HTML

        HTML(sys.argv[1]).write_pdf(pdf_variant="pdf/a-2b", full_fonts=True)
