"""One module for each method: formulas only, no files and no plots."""
