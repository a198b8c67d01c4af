"""What the reader moves. Every control is a finite grid of values."""

import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from tslearn.explore.text import check_label, decimals, distinct_numbers, number

MOST_POSITIONS = 2001


class Control:
    """A label, the `values` on offer with their `texts`, and the `index` of the default."""

    def __init__(self, label: str, values: Iterable[Any], texts: Iterable[str], value: Any) -> None:
        check_label(label, "A control's label")
        self.label = label
        self.values = tuple(values)
        self.texts = tuple(texts)
        if not 2 <= len(self.values) <= MOST_POSITIONS:
            raise ValueError(
                f"Control {label!r} needs from 2 to {MOST_POSITIONS} values, but has {len(self.values)}."
            )
        if len(set(self.texts)) < len(self.texts):
            raise ValueError(f"Control {label!r} offers the same value twice.")
        matches = [i for i, candidate in enumerate(self.values) if _same(candidate, value)]
        if not matches and value is not None:
            shown = ", ".join(map(repr, self.values[:6])) + (", …" if len(self.values) > 6 else "")
            raise ValueError(f"Control {label!r}: value={value!r} is not one of its values ({shown}).")
        self.index = matches[0] if matches else 0

    @property
    def value(self) -> Any:
        """The default."""
        return self.values[self.index]


class Slider(Control):
    """A slider from `low` to `high` by `step`, or over a list of `values`, starting at `value`.

    The values are integers if `low`, `high` and `step` all are.

    Examples
    --------
    >>> from tslearn.explore import Slider
    >>> Slider("AR coefficient φ", 0.0, 0.9, step=0.3, value=0.6).values
    (0.0, 0.3, 0.6, 0.9)
    """

    def __init__(
        self,
        label: str,
        low: float | None = None,
        high: float | None = None,
        *,
        step: float | None = None,
        values: Iterable[float] | None = None,
        value: float | None = None,
    ) -> None:
        grid: list[float]
        if values is None and low is not None and high is not None and step is not None:
            grid = _even_grid(label, low, high, step)
            spec = f".{decimals([low, step])}f"
            texts = [number(v, spec) for v in grid]
        elif values is not None and low is None and high is None and step is None:
            grid = [_plain_number(label, v) for v in values]
            texts = distinct_numbers(grid)
        else:
            raise ValueError(f"Slider {label!r} takes either low, high and step, or values.")
        super().__init__(label, grid, texts, value)


class Choice(Control):
    """A row of buttons. `options` maps each button's text to the value that the function receives.

    Examples
    --------
    >>> from tslearn.explore import Choice
    >>> Choice("Kernel", {"Bartlett": "bartlett", "QS": "qs"}).value
    'bartlett'
    """

    def __init__(self, label: str, options: Mapping[str, Any], *, value: Any = None) -> None:
        if not isinstance(options, Mapping):
            raise ValueError(f"Choice {label!r} takes a dict from each button's text to its value.")
        for text in options:
            check_label(text, f"An option of {label!r}")
        super().__init__(label, options.values(), options, value)


def _even_grid(label: str, low: float, high: float, step: float) -> list[float]:
    if not (low < high and step > 0 and math.isfinite(high - low)):
        raise ValueError(f"Slider {label!r} needs finite low < high and a positive step.")
    steps = (high - low) / step
    if abs(steps - round(steps)) > 1e-6:
        raise ValueError(f"Slider {label!r}: steps of {step} from {low} do not land on {high}.")
    if steps >= MOST_POSITIONS:
        raise ValueError(f"Slider {label!r} has {steps + 1:,.0f} positions. Take a larger step.")
    # Rounding makes 0.3 arrive as 0.3 and zero as zero, so the function can compare with ==.
    grid = [round(low + i * step, 12) + 0 for i in range(round(steps) + 1)]
    whole = all(isinstance(v, Integral) for v in (low, high, step))
    return [int(v) if whole else float(v) for v in grid]


def _plain_number(label: str, value: Any) -> float:
    if not isinstance(value, Real) or math.isnan(value):
        raise ValueError(f"Slider {label!r}: {value!r} is not a number. Use Choice for other values.")
    return int(value) if isinstance(value, Integral) else float(value)


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, float) and isinstance(b, int | float):
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)
    return a is b or bool(a == b)
