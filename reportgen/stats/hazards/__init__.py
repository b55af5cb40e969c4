"""Tests of equal hazards, and Cox models."""
