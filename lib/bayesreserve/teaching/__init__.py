"""What the book's cells use to show things: tables, figures, widgets, printed tables, exercises.

Matplotlib and ipywidgets are imported only when something is drawn.
"""

from .._moved import keep_attributes
from .exercises import add_question, check
from .printed import compare_printed
from .toolkit.charts import Band, Bars, Chart, Line, Marker, Points
from .toolkit.display import show_source, table
from .toolkit.plots import COLOURS, figure, subplots
from .toolkit.question import quick_question
from .toolkit.shading import Term, shaded_triangle
from .toolkit.widget import Choice, Slider, View, Widget

__all__ = [
    "COLOURS",
    "Band",
    "Bars",
    "Chart",
    "Choice",
    "Line",
    "Marker",
    "Points",
    "Slider",
    "Term",
    "View",
    "Widget",
    "add_question",
    "check",
    "compare_printed",
    "figure",
    "quick_question",
    "shaded_triangle",
    "show_source",
    "subplots",
    "table",
]

keep_attributes()
