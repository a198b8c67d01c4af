"""What students really pass: each way to spoil one argument of a valid call, and what must come of it."""

import functools
import inspect
import typing
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import tslearn as ts

SAME = "the same numbers as the clean call"
SAME_OR_REFUSED = "the same numbers, or a refusal"
REFUSED = "a refusal"
SOUND = "numbers without silent NaN, or a refusal"
CARRIED = "numbers, with NaN at most where a method that allows gaps carries them, or a refusal"
BOUNDED = "sound numbers, a refusal, or honest work within the limit on memory"


@dataclass(frozen=True)
class Case:
    argument: str
    label: str
    changes: dict
    expected: str
    baseline: dict | None = None  # changes that give the clean call to compare with


def cases(call):
    for key, value in call.arguments.items():
        if key in call.series:
            yield from _data_cases(call, key, value)
        elif call.signature.parameters[key].kind is inspect.Parameter.VAR_POSITIONAL:
            yield Case(key, "one too many", {key: (*value, value[0])}, SOUND)
            for label, spoilt, expected in _spoil(key, value[0], None):
                yield Case(key, label, {key: (spoilt, *value[1:])}, expected)
        elif key != "self":
            if value is not None and key != "rng":
                yield Case(key, "None", {key: None}, SOUND)
            for label, spoilt, expected in _spoil(key, value, call.signature.parameters[key].annotation):
                yield Case(key, label, {key: spoilt}, expected)
    if call.series:
        yield from _joint_cases(call)


def _like(model, values):
    if isinstance(model, pd.Series):
        return pd.Series(values, model.index, name=model.name)
    return pd.DataFrame(values, model.index, model.columns) if isinstance(model, pd.DataFrame) else values


def _is_pandas(value):
    return isinstance(value, pd.Series | pd.DataFrame)


def _data_cases(call, key, value):
    values = np.array(value, dtype=float)
    middle = (len(values) // 2, *[0] * (values.ndim - 1))
    table = values.reshape(len(values), -1)

    def case(label, spoilt, expected, baseline=None):
        return Case(key, label, {key: spoilt}, expected, baseline)

    def with_entry(entry, dtype=float):
        spoilt = values.astype(dtype)
        spoilt[middle] = entry
        return _like(value, spoilt)

    def with_last_column(column):
        return _like(value, np.column_stack([table[:, :-1], column]).reshape(values.shape))

    # Without its labels a call may be incomplete: a column or a date may have been asked for by name.
    yield case("list", values.tolist(), SAME_OR_REFUSED if _is_pandas(value) else SAME)
    if np.isfinite(values).all():
        whole = np.round(values * 100 / np.abs(values).max())
        yield case("integers", _like(value, whole.astype(np.int8)), SAME, {key: _like(value, whole)})
    if values.ndim == 1:
        yield case("column", value.to_frame() if _is_pandas(value) else values[:, None], SAME)
    yield case("transposed", table.T, SOUND)
    yield case("two columns more", np.column_stack([table, table[::-1, 0], np.roll(table[:, 0], 3)]), SOUND)
    yield case("text", with_entry("n/a", object), REFUSED)
    yield case("text column", pd.DataFrame(value if _is_pandas(value) else table).assign(unit="%"), REFUSED)
    yield case("name of a column", "gdp", REFUSED)
    yield case("empty", [], REFUSED)
    yield case("infinity", with_entry(np.inf), REFUSED)
    yield case("gap", with_entry(np.nan), CARRIED if call.series[key] or len(values) < 3 else REFUSED)
    if not call.series[key]:
        yield case("all missing", _like(value, values * np.nan), REFUSED)
    yield case("None", None, SOUND)
    yield case("stack", np.stack([table, table[::-1]]), SOUND)
    yield case("overflowing", with_last_column(np.geomspace(1, 1e200, len(table))), SOUND)
    yield case("constant", with_last_column(np.full(len(table), 5.0)), SOUND)
    yield case("zeros", _like(value, np.zeros_like(values)), SOUND)
    yield case("straight line", with_last_column(np.arange(1.0, len(table) + 1)), SOUND)
    yield case("explosive", with_last_column(np.geomspace(1, 1e4, len(table)) + table[:, -1]), SOUND)
    if table.shape[1] > 1:
        yield case("collinear", with_last_column(2 * table[:, 0]), SOUND)
        yield case("one column", value.iloc[:, 0] if _is_pandas(value) else table[:, 0], SOUND)
    for other in call.series:
        if other != key and len(call.arguments[other]) == len(table):
            copy = np.array(call.arguments[other], dtype=float).reshape(len(table), -1)[:, 0]
            yield case(f"copy of {other}", with_last_column(copy), SOUND)
    if isinstance(getattr(value, "index", None), pd.PeriodIndex | pd.DatetimeIndex):
        yield case("newest first", value.iloc[::-1], REFUSED)


def _joint_cases(call):
    """Spoil the span of all the data together, since it is the span that they share."""
    data = {key: call.arguments[key] for key in call.series}
    for n in (1, 2, 3, 5, 8, 13):
        yield Case("data", f"{n} observations", {key: value[:n] for key, value in data.items()}, SOUND)
    arrays = {key: np.array(value, dtype=float) for key, value in data.items()}
    if not any(_is_pandas(value) or arrays[key].ndim > 2 for key, value in data.items()):
        yield Case("data", "dated", {key: _dated(x) for key, x in arrays.items()}, SAME_OR_REFUSED)
    rng = np.random.default_rng(0)
    long = {key: rng.normal(10, size=(30_000, *x.shape[1:])) for key, x in arrays.items() if x[0].size <= 12}
    yield Case("data", "too long for a T × T matrix", long, BOUNDED)
    padded = {key: _padded(value) for key, value in data.items()}
    yield Case("data", "missing ends", padded, CARRIED if any(call.series.values()) else SAME)


def _dated(values):
    dates = pd.date_range("1990-01-01", periods=len(values), freq="D")
    return (pd.Series if values.ndim == 1 else pd.DataFrame)(values, dates)


def _padded(value):
    if _is_pandas(value):
        index = value.index
        if isinstance(index, pd.DatetimeIndex):
            return value.reindex(index.insert(0, index[0] - (index[1] - index[0])))
        return value.reindex(index.insert(len(index), index[-1] + 1).insert(0, index[0] - 1))
    values = np.array(value, dtype=float)
    return np.pad(values, [(1, 1)] + [(0, 0)] * (values.ndim - 1), constant_values=np.nan)


def _spoil(key, value, annotation):
    kinds = typing.get_args(annotation) or (annotation,)
    # An array-like is a long union before NumPy 2.5, and one alias since.
    kinds = () if len(kinds) > 4 or ArrayLike in kinds else kinds
    if key == "rng":
        yield from [("text", "seed", REFUSED), ("negative", -1, REFUSED), ("fraction", 0.5, REFUSED)]
    elif key == "workers":  # only values that start no process
        yield from [("negative", -2, REFUSED), ("fraction", 1.5, REFUSED), ("absurd", 10**12, REFUSED)]
    elif key == "cov":
        yield from [("misspelt", "whte", REFUSED), ("class", ts.HAC, REFUSED), ("number", 4, REFUSED)]
        yield "too many lags", ts.HAC(lags=10**5), SOUND
    elif bool in kinds or isinstance(value, bool):
        yield "text", "no", REFUSED
    elif int in kinds:
        yield from _counts(value)
    elif float in kinds and not isinstance(value, tuple):
        yield from _numbers(value)
    elif isinstance(value, str) or str in kinds:
        yield from [("misspelt", f"{value}x", REFUSED), ("fraction", 1.5, REFUSED)]
    elif ts.ARMA in kinds or isinstance(value, ts.ARMA):
        yield from _processes()
    elif callable(value):
        yield from _functions(value)
    elif _is_numeric(value):
        yield from _parameters(value)
    else:
        yield from _anything(value)


def _counts(value):
    if isinstance(value, int):
        yield "whole float", float(value), SAME
    yield from [("negative", -1, REFUSED), ("fraction", 1.5, REFUSED), ("text", "two", REFUSED)]
    yield from [("zero", 0, SOUND), ("one", 1, SOUND), ("list", [1, 2], SOUND)]
    yield from [("large", 10**5, BOUNDED), ("absurd", 10**12, SOUND)]


def _numbers(value):
    yield from [("NaN", np.nan, REFUSED), ("infinity", np.inf, REFUSED), ("text", "half", REFUSED)]
    yield from [("zero", 0, SOUND), ("one", 1, SOUND), ("negative", -1.5, SOUND), ("list", [1, 2], SOUND)]
    yield from [("tiny", 1e-12, SOUND), ("absurd", 1e12, SOUND)]


def _processes():
    yield "coefficients", [0.5], SOUND
    yield "explosive", ts.ARMA(ar=[1.5]), SOUND
    yield "unit root", ts.ARMA(ar=[1.0]), SOUND
    yield "MA unit root", ts.ARMA(ma=[-1.0]), SOUND
    yield "not invertible", ts.ARMA(ma=[3.0]), SOUND
    yield "white noise", ts.ARMA(), SOUND


def _functions(function):
    def returning(result):
        return functools.wraps(function)(lambda *args, **kwargs: result(function(*args, **kwargs)))

    yield "not a function", np.ones(3), REFUSED
    yield "no return", returning(lambda _: None), REFUSED
    yield "returns text", returning(lambda _: "n/a"), REFUSED
    yield "returns NaN", returning(lambda result: np.full(np.shape(result), np.nan)), REFUSED
    yield "returns zeros", returning(lambda result: np.zeros(np.shape(result))), SOUND


def _is_numeric(value):
    try:
        return value is not None and np.asarray(value).dtype.kind in "biuf"
    except ValueError:
        return False


def _parameters(value):
    values = np.array(value, dtype=float)
    values = values if values.size else np.array([0.5])
    if np.ndim(value) and not _is_pandas(value):
        yield "other container", value.tolist() if isinstance(value, np.ndarray) else np.array(value), SAME
    yield from [("text", "half", REFUSED), ("ragged", [[1, 2], [3]], REFUSED), ("empty", [], SOUND)]
    yield from [("NaN", values * np.nan, SOUND), ("infinity", np.full(values.shape, np.inf), SOUND)]
    yield from [("zeros", values * 0, SOUND), ("ones", values * 0 + 1, SOUND), ("negated", -values, SOUND)]
    yield from [("explosive", values * 5, SOUND), ("absurd", values * 1e12, SOUND), ("number", 0.5, SOUND)]
    yield from [("transposed", np.atleast_2d(values).T, SOUND), ("nested", values[None, None], SOUND)]
    yield "longer", np.pad(np.atleast_1d(values), (0, 1), mode="edge"), SOUND


def _anything(value):
    yield from [("text", "gdpp", SOUND), ("fraction", 1.5, SOUND), ("absurd", 10**12, SOUND)]
    yield from [("empty", [], SOUND), ("array", np.ones((7, 2)), SOUND), ("dict", {"gdpp": "?"}, SOUND)]
    yield "list of text", ["gdpp", "gdpp"], SOUND
    if hasattr(value, "coefs"):
        k = np.shape(value.coefs)[-1]
        for label, root in [("unit root", 1.0), ("explosive", 1.5)]:
            yield label, ts.VAR([root * np.eye(k)], np.eye(k)), SOUND
