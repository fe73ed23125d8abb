"""What the library raises, and warns of, when data and method do not fit."""


class DataError(ValueError):
    """Data that a method cannot take.

    The message names the cell, row or column, and the assumption that it breaks.
    """


class InfiniteVarianceError(DataError):
    """The model is well defined on these data, but its prediction error is infinite."""


class DataWarning(UserWarning):
    """Data that can be used, but look like something other than what they were said to be."""
