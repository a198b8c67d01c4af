"""The look of the course's figures. Matplotlib is imported only when something is drawn."""

from typing import Any

import pandas as pd

from tslearn.core.dates import as_dates

__all__ = ["plot_style"]

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {
    "blue": "#0072B2",
    "orange": "#E69F00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "red": "#D55E00",
    "sky": "#56B4E9",
    "grey": "#7F7F7F",
    "ink": "#222222",
}


def plot_style() -> None:
    """Give matplotlib the book's look: light axes, and colours "C0" to "C7" that suit colour-blind readers.

    Examples
    --------
    >>> ts.plot_style()
    """
    import matplotlib

    settings: Any = {
        "axes.prop_cycle": matplotlib.rcsetup.cycler(color=list(COLOURS.values())),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 11,
        "axes.grid": True,
        "axes.axisbelow": True,
        "figure.constrained_layout.use": True,
        "figure.figsize": (7.5, 3.2),
        "grid.alpha": 0.3,
        "grid.linewidth": 0.6,
        "legend.frameon": False,
        "lines.linewidth": 1.6,
    }
    matplotlib.rcParams.update(settings)


def axes_or_new(ax: Any) -> Any:
    """The axes that a `.plot(ax=...)` call was given, or those of a new figure."""
    import matplotlib.pyplot as plt

    return plt.subplots()[1] if ax is None else ax


def drawable(dates: pd.Index) -> pd.Index:
    """Dates in a form that matplotlib can draw."""
    return dates.to_timestamp() if isinstance(dates, pd.PeriodIndex) else dates


def time_label(dates: pd.Index) -> str:
    """What to call an axis that shows these labels."""
    return "position" if pd.api.types.is_integer_dtype(dates) and as_dates(dates) is None else "date"
