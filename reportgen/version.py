"""The release number, which the build and the manifest both read."""

__version__ = "1.1.0"
