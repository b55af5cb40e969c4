"""Stored figures, read back and drawn again in the form that each format needs."""
