"""Checks on the arguments that are not data: counts, numbers, levels, options and seeds."""

import difflib
import math
from collections.abc import Iterable
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None

MAX_ELEMENTS = 250_000_000  # 2 GB of floats


def as_number(
    value: object, name: str, *, above: float = -math.inf, below: float = math.inf, closed: bool = False
) -> float:
    """A finite float strictly between the bounds, or on them too if `closed`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be one finite number, not {_brief(value)}.")
    number = float(value)
    if not (above <= number <= below if closed else above < number < below):
        words = ("at least", "at most") if closed else ("above", "below")
        bounds = [f"{word} {x:g}" for word, x in zip(words, (above, below), strict=True) if math.isfinite(x)]
        raise ValueError(f"{name} must be {' and '.join(bounds)}, not {number:g}.")
    return number


def as_count(value: object, name: str, *, least: int = 0, most: int = MAX_ELEMENTS) -> int:
    """A whole number from `least` to `most`."""
    number = as_number(value, name)
    if not number.is_integer() or number < least:
        raise ValueError(f"{name} must be a whole number, at least {least}, not {number:g}.")
    if number > most:
        raise ValueError(f"{name} can be at most {most:,} here, not {number:,.0f}.")
    return int(number)


def as_level(value: object) -> float:
    """The significance level of a test; a confidence set covers with probability 1 − level."""
    level = as_number(value, "level")
    if not 0 < level <= 0.5:
        raise ValueError(
            f"level is the significance level and must be above 0 and at most 0.5, not {level:g}. "
            "Use 0.05 for a 5% test or a 95% interval."
        )
    return level


def as_choice(value: object, name: str, options: Iterable[str]) -> str:
    """One of the named options, in any letter case."""
    names = list(options)
    text = value.lower() if isinstance(value, str) else ""
    if text in names:
        return text
    hint = "".join(f" Did you mean {near!r}?" for near in difflib.get_close_matches(text, names, 1))
    raise ValueError(f"{name} must be one of {', '.join(map(repr, names))}, not {_brief(value)}.{hint}")


def as_flag(value: object, name: str) -> bool:
    """True or False, and nothing that merely converts to one."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {_brief(value)}.")
    return bool(value)


def as_array(value: object, name: str, *, allow_complex: bool = False) -> Array:
    """A new array of finite floats, for coefficients, frequencies and other parameters."""
    try:
        is_complex = np.iscomplexobj(value)  # type: ignore[arg-type]
        if is_complex and not allow_complex:
            raise TypeError
        array = np.array(value, dtype=complex if is_complex else float)
    except (TypeError, ValueError):
        kind = "real or complex" if allow_complex else "real"
        raise ValueError(f"{name} must hold {kind} numbers, not {_brief(value)}.") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must hold finite numbers, but has a missing or infinite value.")
    return array


def as_vector(value: object, name: str) -> Array:
    """A number or a flat list of numbers, as a one-dimensional array."""
    array = np.atleast_1d(as_array(value, name))
    if array.ndim > 1:
        raise ValueError(f"{name} must be a flat list of numbers, not an array of shape {array.shape}.")
    return array


def is_list(value: object) -> bool:
    """Whether an argument holds several items (a list, array or index) and not one name, date or number."""
    return isinstance(value, list | tuple) or np.ndim(value) > 0  # type: ignore[arg-type]


def positions(chosen: Any, names: list[str], argument: str) -> list[int]:
    """Where the chosen series or regressors stand. Each is given by its name or its position from 0."""
    places = []
    for item in list(chosen) if is_list(chosen) else [chosen]:
        if isinstance(item, str) and names.count(item) == 1:
            places.append(names.index(item))
        elif isinstance(item, int | np.integer) and not isinstance(item, bool) and 0 <= item < len(names):
            places.append(int(item))
        else:
            known = _some_of(names, item)
            raise ValueError(f"{argument} must name one of {known}, or give its position, not {item!r}.")
    if not places or len(set(places)) < len(places):
        raise ValueError(f"{argument} must name at least one of {_some_of(names, chosen)}, and none twice.")
    return places


def _some_of(names: list[str], wanted: object) -> str:
    """The names for a message; of a long list, those most like the one wanted."""
    if len(names) <= 12:
        return str(names)
    return f"{len(names)} names, such as {difflib.get_close_matches(str(wanted), names, cutoff=0)}"


def chosen(given: Any, names: list[str], argument: str) -> list[int]:
    """The positions of the given names, or all of them for None."""
    return list(range(len(names))) if given is None else positions(given, names, argument)


def as_paths(n: object, reps: object) -> tuple[int, int]:
    """The shape of a simulation of one series: `n` dates, and `reps` columns or else one."""
    shape = as_count(n, "n", least=1), 1 if reps is None else as_count(reps, "reps", least=1)
    check_fits_in_memory("The simulation", *shape)
    return shape


def as_rng(rng: Seed) -> np.random.Generator:
    """A generator from a seed; a generator is passed through, and None gives fresh draws."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a seed (a whole number, 0 or more) or a numpy Generator, not {_brief(rng)}."
        ) from None


def check_fits_in_memory(what: str, *shape: int) -> None:
    """Refuse an array of absurd size before it is allocated."""
    if math.prod(shape) > MAX_ELEMENTS:
        raise ValueError(
            f"{what} would hold {' × '.join(f'{n:,}' for n in shape)} numbers, and the limit is "
            f"{MAX_ELEMENTS:,}. Ask for less, or work in pieces."
        )


def _brief(value: object) -> str:
    text = repr(value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value)
    return text if len(text) <= 60 and "\n" not in text else f"a {type(value).__name__}"
