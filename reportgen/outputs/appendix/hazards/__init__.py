"""Tests and hazard ratios."""
