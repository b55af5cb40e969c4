"""Competing risks: cumulative incidence, Gray's test and the Fine-Gray model."""
