"""The stages of ``read_triangle``.

1. ``decoding`` and ``workbook`` turn a source into a ``sheet`` of cells.
2. ``wide`` (with ``margins`` and ``arrange``) or ``long`` (with ``roles``) turns that into records,
   each an origin, a development and an amount. Both use ``amounts``, ``periods`` and ``columns``.
3. ``records`` places those in a grid, and cuts, fills or adds them up; ``dates`` does the part that
   needs a calendar, and ``segments`` tells rows apart.
4. ``grid`` settles where the past ends, and makes the triangle.

If a stage fails, ``causes`` looks at the whole sheet for a reason that the stage could not see,
and ``blocks`` for the tables on it.

Each stage decides only what the data settle. Otherwise it raises: the first sentence names the
cause, and each later one may offer an option. ``advice`` tries those, and drops each sentence whose
option leads to no plausible triangle. So a sentence of advice must stand by itself.
"""
