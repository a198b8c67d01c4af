"""How quickly the course's explorers redraw, and what their static form costs.

    python benchmarks/explorers.py [topic ...]

A move is timed inside the browser, from the key event on a slider until the frame that shows the new
setting has been painted. Each slider is stepped away from its default, so no setting is timed twice and
an explorer's own cache helps only as much as it would in class. The output is the Markdown of docs/speed.md.
The exit status is 1 if a target is missed.
"""

import argparse
import os
import platform
import statistics
import sys
import tempfile
import time
from collections import namedtuple
from pathlib import Path

from playwright.sync_api import sync_playwright

from tslearn.explore import Slider, static
from tslearn.explore.gallery import find_explorers, topics

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))
from lab_session import jupyterlab

from conftest import FLAGS, find_chromium, is_local

LIVE_MS, STATIC_MS, CHAPTER_MB = 100, 30, 2
MOVES = 30
Figures = namedtuple("Figures", "live_ms slowest_ms static_ms megabytes")

RUN_CELL = """async (source) => {
    jupyterapp.shell.currentWidget.content.widgets[0].model.sharedModel.setSource(source);
    await jupyterapp.commands.execute("notebook:run-all-cells");
}"""

# The first timestamp is the event's own. A task queued from an animation frame runs after its paint.
STOPWATCH = """(figure) => {
    figure.timing = new Promise((done) => {
        let start;
        const begin = (event) => { start = event.timeStamp; };
        figure.addEventListener("keydown", begin, { capture: true, once: true });
        figure.addEventListener("click", begin, { capture: true, once: true });
        const before = figure.dataset.setting;
        const observer = new MutationObserver(() => {
            if (figure.dataset.setting === before) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
        });
        observer.observe(figure, { attributeFilter: ["data-setting"] });
        setTimeout(() => done(null), 60000);
    });
}"""


def time_moves(figure, explorer):
    """Milliseconds for each of about MOVES moves, shared among the controls."""
    times = []
    most = max(1, MOVES // len(explorer.controls))
    for i, control in enumerate(explorer.controls.values()):
        element = figure.locator(".tsx-control").nth(i)
        above = range(control.index + 1, len(control.values))
        below = range(control.index - 1, -1, -1)
        for position in max(above, below, key=len)[:most]:
            figure.evaluate(STOPWATCH)
            if isinstance(control, Slider):
                element.get_by_role("slider").press("ArrowRight" if position in above else "ArrowLeft")
            else:
                element.locator("input, button").nth(position).click()
            times.append(figure.evaluate("(figure) => figure.timing"))
            if times[-1] is None or figure.locator(".tsx-error").text_content():
                raise RuntimeError(
                    f"{explorer.name} did not redraw at {figure.get_attribute('data-setting')}"
                )
    return times


def new_page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 1200})
    page.route(lambda url: not is_local(url), lambda route: route.abort())
    return page


def measure_static(browser, folder, explorer):
    start = time.process_time()
    html = static.figure(explorer)
    seconds = time.process_time() - start
    path = folder / "static.html"
    path.write_text(static.page(explorer.title, html), encoding="utf-8")
    with new_page(browser) as page:
        page.goto(path.as_uri())
        return seconds, len(html.encode()) / 1e6, time_moves(page.locator(".tsx[data-ready]"), explorer)


def measure_live(page, name, explorer):
    """Show the explorer in the open notebook's one cell, in place of the last."""
    topic, attribute = name.split(".")
    page.evaluate(RUN_CELL, f"from tslearn.explore.gallery.{topic} import {attribute}\n{attribute}.show()")
    figure = page.locator(f'.tsx[data-ready][data-explorer="{explorer.name}"]')
    return time_moves(figure, explorer)


def measure(browser, page, folder, name, explorer):
    """One explorer's figures, which also go to the error stream."""
    live = measure_live(page, name, explorer)
    seconds, size, times = measure_static(browser, folder, explorer)
    found = Figures(statistics.median(live), max(live), statistics.median(times), size)
    cells = ", ".join(f"{field} {value:.4g}" for field, value in found._asdict().items())
    print(f"{name}: {cells}; {explorer.size:,} settings in {seconds:.1f} CPU s", file=sys.stderr)
    return found


def report(topic, figures):
    """Print a chapter's row, and yield the targets that it misses."""
    live, slowest, static_ms, sizes = zip(*figures.values(), strict=True)
    medians = ", ".join(f"{ms:.0f}" for ms in live)
    print(f"| `{topic}` | {medians} | {max(slowest):.0f} | {max(static_ms):.0f} | {sum(sizes):.2f} |")
    yield from (name for name, f in figures.items() if f.live_ms >= LIVE_MS or f.static_ms >= STATIC_MS)
    if sum(sizes) > CHAPTER_MB:
        yield f"{topic} (size)"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("topic", nargs="*", help=f"any of {', '.join(topics())} (default: all)")
    chosen = parser.parse_args().topic or topics()
    if unknown := set(chosen) - set(topics()):
        parser.error(f"the gallery has no topic {', '.join(sorted(unknown))}")
    os.environ.pop("TSLEARN_EXPLORER_CACHE", None)
    missed = []
    with (
        tempfile.TemporaryDirectory() as scratch,
        jupyterlab(Path(scratch)) as lab,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=FLAGS)
        lab.run(page := new_page(browser), "explorers", ["import tslearn"])
        print(f"{platform.machine()}, {os.cpu_count()} cores, Chromium {browser.version}.\n")
        print("| Topic | Each explorer's median live, ms | Slowest live move | Highest static median | MB |")
        print("|---|---|--:|--:|--:|")
        for topic in chosen:
            explorers = find_explorers(topic).items()
            figures = {name: measure(browser, page, Path(scratch), name, e) for name, e in explorers}
            missed += report(topic, figures)
    print(f"\nTargets: medians of {LIVE_MS} ms live and {STATIC_MS} ms static; {CHAPTER_MB} MB a chapter.")
    print(f"Missed by {', '.join(missed)}." if missed else "All are met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
