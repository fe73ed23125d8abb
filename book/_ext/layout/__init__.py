"""Add to the pages that Sphinx lays out: formulas, answer boxes and old addresses."""
