"""What must hold of every explorer in the course."""

import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from tslearn.explore import Panel, scene, still
from tslearn.explore.checks import SteadyExplorer
from tslearn.explore.gallery import find_explorers
from tslearn.explore.static import MOST_SETTINGS

EXPLORERS = find_explorers()


@pytest.fixture(params=EXPLORERS)
def explorer(request):
    return EXPLORERS[request.param]


def some_settings(explorer):
    """The default, every corner of the grid, and a few settings at random."""
    grids = [control.values for control in explorer.controls.values()]
    rng = np.random.default_rng(0)
    corners = itertools.product(*[(grid[0], grid[-1]) for grid in grids])
    inside = [[grid[rng.integers(len(grid))] for grid in grids] for _ in range(6)]
    return [explorer.defaults] + [dict(zip(explorer.controls, v, strict=True)) for v in [*corners, *inside]]


def test_the_gallery_holds_the_headline_chapters():
    assert len({name.split(".")[0] for name in EXPLORERS}) >= 4


def test_the_grid_can_be_precomputed(explorer):
    assert explorer.size <= MOST_SETTINGS


@pytest.mark.filterwarnings("error")
def test_only_numbers_change_and_a_setting_always_gives_the_same_picture(explorer):
    steady, settings = SteadyExplorer(explorer), some_settings(explorer)
    frames = [scene.frame(steady(setting)) for setting in settings]
    assert [scene.frame(steady(setting)) for setting in settings[:3]] == frames[:3]


def test_every_control_changes_something(explorer):
    for name, control in explorer.controls.items():
        trials = itertools.product(some_settings(explorer), [control.values[0], control.values[-1]])
        assert any(
            scene.frame(explorer(**setting | {name: value})) != scene.frame(explorer(**setting))
            for setting, value in trials
        ), f"{name} changes nothing"


def test_every_panel_opens_with_something_inside_its_axes(explorer):
    def visible(mark, panel):
        for name, direction in mark.coordinates.items():
            values, axis = getattr(mark, name), getattr(panel, direction)
            if not (np.any(values >= axis.low) and np.any(values <= axis.high)):
                return False
        return True

    for panel in explorer():
        if isinstance(panel, Panel):
            assert any(visible(mark, panel) for mark in panel.marks), panel.title


@pytest.mark.filterwarnings("error")  # a character that the font lacks, or a layout that collapses
@pytest.mark.parametrize("slide", [False, True], ids=["page", "slide"])
def test_the_still_has_every_panel(explorer, slide):
    figure = still.draw(explorer, {}, slide)
    figure.set_dpi(30)
    FigureCanvasAgg(figure).draw()
    titles = [axes.get_title("left").split() for axes in figure.axes]
    assert ["".join(t) for t in titles] == [
        "".join(item.title.split()) for item in explorer() if isinstance(item, Panel)
    ]
