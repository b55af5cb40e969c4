"""Procedures on hazards: tests of equality and Cox models."""
