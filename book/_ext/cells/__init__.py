"""Run the pages' cells, and keep a record of what they show."""
