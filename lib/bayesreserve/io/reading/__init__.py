"""The stages of ``read_triangle``.

1. ``decoding`` and ``workbook`` turn a source into a ``sheet`` of cells.
2. ``wide`` (with ``margins`` and ``arrange``) or ``long`` (with ``roles``) turns that into a grid
   of amounts by origin and development. Both use ``amounts``, ``periods`` and ``columns``.
3. ``grid`` settles where the past ends, and makes the triangle.

Each stage decides only what the data settle. Otherwise it raises, and names the option to pass.
"""
