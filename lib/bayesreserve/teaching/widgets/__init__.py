"""The book's widgets, one module for each chapter. Each takes the reader's own data."""
