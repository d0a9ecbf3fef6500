"""A type alias for a NumPy array with any element type."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
