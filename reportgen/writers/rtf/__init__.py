"""Stand-alone outputs as RTF, with real tables and embedded figures."""

from reportgen.writers.rtf.outputs import outputs_rtf

__all__ = ["outputs_rtf"]
