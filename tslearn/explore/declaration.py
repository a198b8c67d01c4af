"""An explorer: its controls, and a function from their values to panels and read-outs."""

import inspect
import math
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tslearn.explore.controls import Control
from tslearn.explore.panels import Panel, Readout
from tslearn.explore.text import check_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Function = Callable[..., Sequence[Panel | Readout]]


class Explorer:
    """A figure with controls, made by the `explorer` decorator. Call it to get its panels and read-outs.

    Examples
    --------
    >>> from tslearn.explore import Explorer
    >>> from tslearn.explore.gallery.wold import ma_twins
    >>> isinstance(ma_twins, Explorer), ma_twins.title
    (True, 'An MA(1) and its twin')
    """

    def __init__(self, title: str, controls: dict[str, Control], function: Function) -> None:
        check_label(title, "An explorer's title")
        if not controls:
            raise ValueError(f"Explorer {title!r} has no controls.")
        for name, control in controls.items():
            if not isinstance(control, Control):
                raise ValueError(f"Explorer {title!r}: {name} must be a Slider or a Choice, not {control!r}.")
        try:
            inspect.signature(function).bind(**controls)
        except TypeError as error:
            raise ValueError(f"Explorer {title!r}: the function and the controls differ: {error}.") from None
        self.title, self.controls, self.function = title, controls, function
        self.name = function.__name__
        self.__doc__ = inspect.getdoc(function)
        if not self.__doc__:
            raise ValueError(f"Explorer {title!r} needs a docstring: its first paragraph is the caption.")
        self.caption = " ".join(self.__doc__.split("\n\n")[0].split())

    def __repr__(self) -> str:
        return f"<Explorer: {self.title}>"

    def __call__(self, /, **settings: Any) -> list[Panel | Readout]:
        """The panels and read-outs at these settings. Controls left out take their defaults."""
        if unknown := [name for name in settings if name not in self.controls]:
            raise ValueError(f"{self.name} has no control {unknown[0]!r}, only {', '.join(self.controls)}.")
        items = self.function(**(self.defaults | settings))
        if not isinstance(items, list | tuple) or not all(isinstance(i, Panel | Readout) for i in items):
            raise ValueError(f"{self.name} must return a list of Panel and Readout objects, not {items!r}.")
        if not any(isinstance(item, Panel) for item in items):
            raise ValueError(f"{self.name} must return at least one Panel.")
        return list(items)

    @property
    def defaults(self) -> dict[str, Any]:
        """The setting at which the explorer opens."""
        return {name: control.value for name, control in self.controls.items()}

    @property
    def size(self) -> int:
        """The number of settings: the product of the controls' grids."""
        return math.prod(len(control.values) for control in self.controls.values())

    def still(self, /, **settings: Any) -> "Figure":
        """A matplotlib figure of the explorer at these settings."""
        from tslearn.explore.still import draw

        return draw(self, settings)

    def show(self) -> None:
        """Display the explorer in a notebook: live, or precomputed if TSLEARN_EXPLORERS is "static"."""
        form = os.environ.get("TSLEARN_EXPLORERS") or "live"
        if form == "live":
            from tslearn.explore.live import show
        elif form == "static":
            from tslearn.explore.static import show
        else:
            raise ValueError(f"TSLEARN_EXPLORERS must be 'live' or 'static', not {form!r}.")
        show(self)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the explorer as one HTML page whose sliders need no Python and no network."""
        from tslearn.explore.static import figure, page

        path = Path(path)
        if path.exists() and not overwrite:
            raise FileExistsError(f"{path} exists. Choose another name, or pass overwrite=True.")
        text = page(self.title, figure(self))
        with path.open("w" if overwrite else "x", encoding="utf-8") as file:
            file.write(text)
        return path


def explorer(title: str, /, **controls: Control) -> Callable[[Function], Explorer]:
    """Declare an explorer. Each keyword names a control and an argument of the decorated function.

    The function returns a list of `Panel` and `Readout` objects, in which only the numbers may
    differ between settings. The first paragraph of its docstring is the caption.

    Examples
    --------
    >>> from tslearn.explore import Axis, Panel, Readout, Slider, Stems, explorer
    >>> @explorer("An AR(1)", phi=Slider("φ", -0.9, 0.9, step=0.1, value=0.5))
    ... def ar1(phi):
    ...     "The autocorrelations of an AR(1) fall geometrically."
    ...     rho = ts.ARMA(ar=[phi]).autocorrelation(10)
    ...     panel = Panel("Correlogram", Stems(range(11), rho), x=Axis("lag", 0, 10), y=Axis("ρ", -1, 1))
    ...     return [panel, Readout("ρ₂", rho[2], ".2f")]
    >>> ar1.size, ar1(phi=0.8)[1].text  # in a notebook, ar1.show() gives the slider
    (19, '0.64')
    """
    return lambda function: Explorer(title, controls, function)
