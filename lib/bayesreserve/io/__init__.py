"""Bundled data, the reading of users' files, and export."""
