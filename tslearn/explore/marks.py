"""What a panel draws. NaN breaks a line or hides a mark; what lies beyond the axes is clipped."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tslearn.explore.text import check_label

Array = NDArray[np.float64]

COLOUR_NAMES = ("blue", "orange", "green", "purple", "red", "sky", "grey", "ink")
DASHES = ("solid", "dashed", "dotted")


class Mark:
    """What all marks share: a legend `label`, a `colour` and a `dash`."""

    # The attributes that hold the mark's numbers, each with the axis that it is read against.
    coordinates: ClassVar[dict[str, str]]

    def __init__(self, label: str | None, colour: str | None, dash: str = "solid") -> None:
        if label is not None:
            check_label(label, "A mark's label")
        if colour is not None and colour not in COLOUR_NAMES:
            raise ValueError(f"colour={colour!r} is not one of {', '.join(COLOUR_NAMES)}.")
        if dash not in DASHES:
            raise ValueError(f"dash={dash!r} is not one of {', '.join(DASHES)}.")
        self.label, self.colour, self.dash = label, colour, dash

    def __repr__(self) -> str:
        return f"{type(self).__name__}(label={self.label!r})"

    def _vector(self, name: str, values: ArrayLike, like: Array | None = None) -> Array:
        """A copy as a vector of floats. A single number is repeated to the length of `like`."""
        if np.iscomplexobj(values):
            raise ValueError(f"{self!r}: {name} is complex. Pass its real part, imaginary part or modulus.")
        if np.asarray(values).dtype.kind in "mM":
            raise ValueError(f"{self!r}: {name} holds dates. Pass numbers, such as 1984.25.")
        try:
            vector = np.array(values, dtype=float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{self!r}: {name} must be numbers ({error}).") from None
        if vector.ndim == 0:
            return np.full(1 if like is None else len(like), vector)
        if vector.ndim > 1:
            raise ValueError(f"{self!r}: {name} must be one-dimensional, but has shape {vector.shape}.")
        if like is not None and len(vector) != len(like):
            raise ValueError(f"{self!r}: x has {len(like)} values but {name} has {len(vector)}.")
        return vector

    def _scalar(self, name: str, value: float) -> float:
        vector = self._vector(name, value)
        if len(vector) != 1:
            raise ValueError(f"{self!r}: {name} must be one number, but has {len(vector)}.")
        return float(vector[0])


class _Pairs(Mark):
    coordinates: ClassVar[dict[str, str]] = {"x": "x", "y": "y"}

    def __init__(
        self, x: ArrayLike, y: ArrayLike, *, label: str | None = None, colour: str | None = None
    ) -> None:
        super().__init__(label, colour)
        self.x = self._vector("x", x)
        self.y = self._vector("y", y, self.x)


class Points(_Pairs):
    """A dot at each (x, y). A few dots are drawn large, a cloud small.

    Examples
    --------
    >>> from tslearn.explore import Points
    >>> Points([1, 2, 3], [0.5, 0.1, 0.4], label="draws")
    Points(label='draws')
    """


class Stems(_Pairs):
    """A stem from zero to each (x, y). Several sets in one panel stand side by side.

    Examples
    --------
    >>> from tslearn.explore import Stems
    >>> Stems(range(3), ts.ARMA(ar=[0.5]).impulse_response(2)).y
    array([1.  , 0.5 , 0.25])
    """


class Line(Mark):
    """A line through the points (x, y).

    Examples
    --------
    >>> from tslearn.explore import Line
    >>> Line([0, 1], [0, 2], label="limit", colour="orange", dash="dashed")
    Line(label='limit')
    """

    coordinates: ClassVar[dict[str, str]] = {"x": "x", "y": "y"}

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        label: str | None = None,
        colour: str | None = None,
        dash: str = "solid",
    ) -> None:
        super().__init__(label, colour, dash)
        self.x = self._vector("x", x)
        self.y = self._vector("y", y, self.x)


class Band(Mark):
    """The shaded region between `low` and `high`, either of which may be a single number.

    Examples
    --------
    >>> from tslearn.explore import Band
    >>> Band([1, 2, 3], low=0, high=[1, 2, 4]).low
    array([0., 0., 0.])
    """

    coordinates: ClassVar[dict[str, str]] = {"x": "x", "low": "y", "high": "y"}

    def __init__(
        self,
        x: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        *,
        label: str | None = None,
        colour: str | None = None,
    ) -> None:
        super().__init__(label, colour)
        self.x = self._vector("x", x)
        self.low = self._vector("low", low, self.x)
        self.high = self._vector("high", high, self.x)


class Histogram(Mark):
    """The `density` of the draws between the edges `bins`.

    Counts are divided by the number of all the draws, so mass outside the bins is missing from
    the picture rather than spread over it, and the bars can be compared with a true density.

    Examples
    --------
    >>> from tslearn.explore import Histogram
    >>> Histogram([0.5, 1.5, 1.6, 9.0], bins=[0, 1, 2]).density  # one draw in four is off the axis
    array([0.25, 0.5 ])
    """

    coordinates: ClassVar[dict[str, str]] = {"bins": "x", "density": "y"}

    def __init__(
        self, draws: ArrayLike, bins: ArrayLike, *, label: str | None = None, colour: str | None = None
    ) -> None:
        super().__init__(label, colour)
        self.draws = self._vector("draws", draws)
        self.bins = self._vector("bins", bins)
        widths = np.diff(self.bins)
        if len(widths) == 0 or not np.all(np.isfinite(widths) & (widths > 0)):
            raise ValueError(f"{self!r}: bins must be increasing edges, such as np.linspace(-4, 4, 41).")
        counts, _ = np.histogram(self.draws, self.bins)
        self.density = counts / (max(len(self.draws), 1) * widths)


class HLine(Mark):
    """A horizontal reference line at `y`.

    Examples
    --------
    >>> from tslearn.explore import HLine
    >>> HLine(0.05, label="nominal size", dash="dashed").colour
    'grey'
    """

    coordinates: ClassVar[dict[str, str]] = {"y": "y"}

    def __init__(
        self, y: float, *, label: str | None = None, colour: str | None = None, dash: str = "solid"
    ) -> None:
        super().__init__(label, colour or "grey", dash)
        self.y = self._scalar("y", y)


class VLine(Mark):
    """A vertical reference line at `x`.

    Examples
    --------
    >>> from tslearn.explore import VLine
    >>> VLine(1.96, label="critical value").x
    1.96
    """

    coordinates: ClassVar[dict[str, str]] = {"x": "x"}

    def __init__(
        self, x: float, *, label: str | None = None, colour: str | None = None, dash: str = "solid"
    ) -> None:
        super().__init__(label, colour or "grey", dash)
        self.x = self._scalar("x", x)
