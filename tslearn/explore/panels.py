"""What an explorer's function returns: panels on fixed axes, and read-outs."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from tslearn.explore.marks import COLOUR_NAMES, Mark
from tslearn.explore.text import check_label, number
from tslearn.explore.ticks import labelled, linear_ticks, log_ticks


@dataclass(frozen=True)
class Axis:
    """A labelled axis from `low` to `high`. `ticks` is a list of positions, or {position: text}.

    Examples
    --------
    >>> from tslearn.explore import Axis
    >>> Axis("frequency ω", 0, np.pi, ticks={0: "0", np.pi: "π"}).tick_texts()[np.pi]
    'π'
    """

    label: str
    low: float
    high: float
    log: bool = False
    ticks: Iterable[float] | Mapping[float, str] | None = None

    def __post_init__(self) -> None:
        check_label(self.label, "An axis's label")
        if not (self.low < self.high and math.isfinite(self.high - self.low)):
            raise ValueError(f"Axis {self.label!r} needs finite low < high, not {self.low} and {self.high}.")
        if self.log and self.low <= 0:
            raise ValueError(f"Axis {self.label!r} is logarithmic, so low must be positive, not {self.low}.")
        if isinstance(self.ticks, Mapping):
            object.__setattr__(self, "ticks", {float(p): str(text) for p, text in self.ticks.items()})
        elif self.ticks is not None:
            object.__setattr__(self, "ticks", tuple(map(float, self.ticks)))

    def tick_texts(self) -> dict[float, str]:
        """The text at each tick that lies on the axis, from low to high."""
        if self.ticks is None:
            return (log_ticks if self.log else linear_ticks)(self.low, self.high)
        texts = self.ticks if isinstance(self.ticks, Mapping) else labelled(list(self.ticks), self.log)
        slack = 1e-9 * (self.low if self.log else self.high - self.low)
        return {p: texts[p] for p in sorted(texts) if self.low - slack <= p <= self.high + slack}

    @property
    def length(self) -> float:
        """In the axis's own units, or in decades if it is logarithmic."""
        return math.log10(self.high / self.low) if self.log else float(self.high - self.low)


class Panel:
    """A titled plot of marks, later ones on top. `square` gives equal scales, `wide` a full row.

    Examples
    --------
    >>> from tslearn.explore import Axis, HLine, Line, Panel
    >>> marks = Line([0, 1, 2], [1, 0.5, 0.25]), HLine(0)
    >>> Panel("Response", *marks, x=Axis("horizon", 0, 2), y=Axis("ψ", -1, 1)).colours()
    ['blue', 'grey']
    """

    def __init__(
        self, title: str, *marks: Mark, x: Axis, y: Axis, square: bool = False, wide: bool = False
    ) -> None:
        check_label(title, "A panel's title")
        if not marks:
            raise ValueError(f"Panel {title!r} has no marks.")
        for mark in marks:
            if not isinstance(mark, Mark):
                raise ValueError(
                    f"Panel {title!r} takes marks such as Line and Stems, not a {type(mark).__name__}. "
                    "Unpack a list of marks with *."
                )
        if not (isinstance(x, Axis) and isinstance(y, Axis)):
            raise ValueError(f"Panel {title!r} needs both x and y as Axis(label, low, high).")
        self.title, self.marks, self.x, self.y = title, marks, x, y
        self.square, self.wide = square, wide

    def __repr__(self) -> str:
        return f"Panel({self.title!r}, {', '.join(map(repr, self.marks))})"

    def colours(self) -> list[str]:
        """Each mark's colour: its own, or else the next that no mark in the panel has asked for."""
        taken = {mark.colour for mark in self.marks}
        free = itertools.cycle([name for name in COLOUR_NAMES if name not in taken] or COLOUR_NAMES)
        return [mark.colour or next(free) for mark in self.marks]


@dataclass(frozen=True)
class Readout:
    """A number with a format such as ".2f" or ".1%", or a short string, shown as a tile.

    Examples
    --------
    >>> from tslearn.explore import Readout
    >>> Readout("True size", 0.1657, ".1%").text
    '16.6%'
    """

    label: str
    value: float | str
    format: str = ".4g"

    def __post_init__(self) -> None:
        check_label(self.label, "A read-out's label")
        try:
            _ = self.text
        except (TypeError, ValueError):
            raise ValueError(
                f"Read-out {self.label!r} cannot show {self.value!r} with the format {self.format!r}. "
                "It takes one real number with a format such as '.2f', or a string."
            ) from None

    @property
    def text(self) -> str:
        """The value as it is shown."""
        return self.value if isinstance(self.value, str) else number(self.value, self.format)


def rows_of(wide: list[bool], columns: int) -> list[list[int]]:
    """Deal panels, in order, into rows of at most `columns`. A wide panel has a row to itself."""
    rows: list[list[int]] = []
    for i, alone in enumerate(wide):
        if not rows or alone or wide[i - 1] or len(rows[-1]) == columns:
            rows.append([])
        rows[-1].append(i)
    return rows


def slide_rows(wide: list[bool]) -> list[list[int]]:
    """A slide has room for two rows. Wide panels keep theirs only if the rest fit in the other."""
    for columns in (2, 3):
        if len(rows := rows_of(wide, columns)) <= 2:
            return rows
    return rows_of([False] * len(wide), 2 if len(wide) <= 4 else 3)
