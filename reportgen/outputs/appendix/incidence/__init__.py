"""The outputs of an analysis with competing events."""
