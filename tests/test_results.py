"""What all results share: their fields, their printed tables and their pictures."""

import functools
import importlib
import inspect
import pkgutil
import re

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import tslearn as ts
from tslearn.core.display import Result, show_together, show_with_errors
from tslearn.core.style import COLOURS

from .bad_input.calls import calls_on, public_names, valid_call


def results_of(call):
    """What a call gives, and what the methods of that give in turn, as far as they can be drawn."""
    found = [call()]
    for method in calls_on(found[0]):
        try:
            found.append(method())
        except ValueError:
            continue
    return [result for result in found if hasattr(result, "plot") and isinstance(result, Result)]


def gives_a_picture(name):
    function = functools.reduce(getattr, name.split("."), ts)
    return hasattr(getattr(function, "__annotations__", {}).get("return"), "plot")


@functools.cache
def drawable():
    """One result of each class that has .plot(), with the call that led to it."""
    found = {}
    for call in map(valid_call, filter(gives_a_picture, public_names())):
        for result in results_of(call):
            found.setdefault(type(result), (result, call))
    model = ts.fit_favar(np.random.default_rng(0).normal(size=(60, 6)), observed=5, n_factors=1, lags=1)
    responses = model.responses(ts.identify_recursive(model.var))
    return {type(responses): (responses, None), **found}


def result_classes():
    for module in pkgutil.walk_packages(ts.__path__, "tslearn."):
        if module.name.split(".")[1] not in ("cli", "publish", "explore", "grading"):
            members = inspect.getmembers(importlib.import_module(module.name), inspect.isclass)
            yield from (
                cls for _, cls in members if issubclass(cls, Result) and cls.__module__ == module.name
            )


def check_picture(result):
    axes = np.atleast_2d(result.plot())
    name = type(result).__name__
    assert all(ax.has_data() for ax in axes.flat), name
    assert all(ax.get_xlabel() for ax in axes[-1]), name
    assert all(ax.get_ylabel() for ax in axes[:, 0]), name
    plt.close("all")


@pytest.fixture(autouse=True)
def _book_style():
    with matplotlib.rc_context():
        ts.plot_style()
        yield
    plt.close("all")


def test_plot_style_sets_the_palette():
    lines = plt.subplots()[1].plot(np.eye(3))
    assert [line.get_color() for line in lines] == [COLOURS[name] for name in ("blue", "orange", "green")]


def test_every_result_draws_on_labelled_axes():
    for result, _ in drawable().values():
        check_picture(result)
    drawn = {kind.plot for kind in drawable()}
    assert [cls.__name__ for cls in result_classes() if hasattr(cls, "plot") and cls.plot not in drawn] == []


def test_a_stack_is_drawn_or_refused_clearly():
    refused = set()
    for call in {call.name: call for _, call in drawable().values() if call and call.series}.values():
        stacks = {key: np.asarray(call.arguments[key], float) for key in call.series}
        stacks = {key: np.stack([values.reshape(len(values), -1)] * 2) for key, values in stacks.items()}
        try:
            results = results_of(functools.partial(call, **stacks))
        except ValueError:  # The estimator itself takes one sample.
            continue
        for result in results:
            try:
                check_picture(result)
            except ValueError as error:
                assert re.search(r"\b[oO]ne (series|sample)\b", str(error)), (type(result).__name__, error)
                refused.add(type(result))
    assert len(refused) > 15


def test_the_responses_of_a_stack_are_refused_clearly():
    svar = ts.identify_recursive(ts.fit_var(np.random.default_rng(0).normal(size=(2, 50, 2)), lags=1))
    for result in (svar, svar.irf(2), svar.fevd(2), svar.bands(2, 9, 0), svar.historical_decomposition()):
        with pytest.raises(ValueError, match="one sample"):
            result.plot()


def test_dates_are_called_dates_and_positions_are_not():
    nile = ts.load("nile")["volume"]
    for fit in (lambda y: ts.hp_filter(y, 100), ts.fit_breaks, lambda y: ts.fit_ar(y, 1).forecast(3)):
        assert [fit(y).plot().get_xlabel() for y in (nile, nile.to_numpy())] == ["date", "position"]


def test_a_forecast_from_irregular_dates_is_drawn_by_horizon():
    y = pd.Series([1.0, 3.0, 2.0], pd.to_datetime(["2020-01-29", "2020-03-03", "2020-03-15"]))
    past, future = ts.forecast(y, ts.ARMA(ar=[0.5]), horizon=2).plot().lines
    assert [*past.get_xdata(), *future.get_xdata()] == [-2, -1, 0, 1, 2]


def test_responses_are_drawn_on_the_axes_given():
    responses, axes = ts.identify_recursive(ts.VAR(0.5 * np.eye(2))).irf(3), plt.subplots(2, 2)[1]
    assert (responses.plot(axes) == axes).all()
    assert list(axes[1, 1].lines[-1].get_ydata()) == [1, 0.5, 0.25, 0.125]
    with pytest.raises(ValueError, match="2 × 2 axes"):
        responses.plot(axes[0])


def test_the_likelihood_tests_of_a_stack_print():
    stack = np.random.default_rng(0).normal(size=(3, 50, 2))
    single, system = ts.fit_ar(stack[0], 1).likelihood_tests("lag 1"), ts.fit_var(stack, 1)
    assert f"{single.lr.stat[1]:.4f}" in repr(single)
    tests = system.likelihood_tests(R=["intercept"])
    assert f"{tests.lr.stat.mean():.4f}" in repr(tests)


def test_a_year_names_a_date_for_every_function():
    nile = ts.load("nile")["volume"]
    assert ts.chow_test(nile, 1898).stat == ts.chow_test(nile, "1898").stat
    assert ts.fit_ar(nile, 1, steps=1899).names[1] == "step 1899"


def test_a_result_with_a_sample_has_its_size():
    def has(cls, name):
        return hasattr(cls, name) or name in cls.__dataclass_fields__

    classes = [cls for cls in result_classes() if hasattr(cls, "__dataclass_fields__")]
    assert [cls.__name__ for cls in classes if has(cls, "sample") and not has(cls, "n_obs")] == []


def test_derived_results_report_the_sample_of_their_fit():
    growth = np.log(ts.load("lutkepohl_e1")).diff()
    var, income = ts.fit_var(growth, lags=2), growth["income"]
    svar, projection = ts.identify_recursive(var), ts.local_projection(growth, income, horizon=3, lags=2)
    tests = ts.fit_ar(income, 2).likelihood_tests("lag 1"), var.likelihood_tests(R=["intercept"])
    assert {result.sample for result in (svar, projection, *tests)} == {var.sample}
    assert svar.n_obs == projection.n_obs[0] == len(growth) - 3
    assert projection.bands(level=0.1).level == 0.1
    with pytest.raises(ValueError, match="has no data"):
        _ = ts.identify_recursive(var.model).sample


def test_var_and_vecm_tables_have_even_decimals():
    money = ts.load("denmark_jj1990")[["lrm", "lry", "ibo", "ide"]]
    var = ts.fit_var(money, lags=2)
    for result in (var, ts.fit_vecm(money, 2, rank=1), ts.identify_recursive(var).bands(1, 9, rng=0)):
        for _, column in result._summary().table.items():
            assert len({len(digits) for digits in re.findall(r"\.(\d+)", " ".join(column))}) == 1


@pytest.mark.parametrize(
    ("values", "errors", "expected"),
    [
        ([-0.5, 12.25], [0.1, 10.0], ["-0.5000 ( 0.1000)", "12.2500 (10.0000)"]),
        ([0.5, -1e-9], [0.1, 0.00012], ["0.50000 (0.10000)", "0.00000 (0.00012)"]),
        ([0.5, 2e-9], [0.1, 1e-9], ["5.000e-01 (1.000e-01)", "2.000e-09 (1.000e-09)"]),
    ],
)
def test_decimals_never_hide_a_standard_error(values, errors, expected):
    assert list(show_with_errors(np.array(values), np.array(errors))) == expected


def test_a_small_number_gives_its_whole_column_more_decimals():
    rows = repr(ts.delta_method(lambda x: x, [0.5, 8.3e-5], np.eye(2))).splitlines()[2:4]
    assert [row.split()[1:] for row in rows] == [["0.500000", "1.0000"], ["0.000083", "1.0000"]]


def test_an_unbounded_limit_does_not_change_the_decimals():
    cells = show_together("[{}, {}]", np.array([-np.inf, 0.25]), np.array([np.inf, 0.5]))
    assert list(cells) == ["[  -inf,    inf]", "[0.2500, 0.5000]"]


def test_a_long_table_is_cut_without_losing_its_row_labels():
    lines = repr(ts.identify_recursive(ts.VAR(0.5 * np.eye(5))).irf(20)).splitlines()
    assert lines[2].split() == ["variable", "horizon"]
    assert lines[3].split()[:3] == ["y1", "0", "1.0000"]
    assert lines[13].startswith("(25 more)")
