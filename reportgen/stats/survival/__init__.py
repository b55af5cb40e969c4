"""Intervals for the survival probability S(t)."""
