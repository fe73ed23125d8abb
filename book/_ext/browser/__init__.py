"""Python in the reader's browser: Pyodide, and the pages that use it."""
