"""The statistical appendix, section by section."""
