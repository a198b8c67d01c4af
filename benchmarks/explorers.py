"""How quickly the course's explorers redraw, and what their static form costs.

    python benchmarks/explorers.py [topic ...]

A move is timed inside the browser, from the key event on a slider until the frame that shows the new
setting has been painted. Each slider is stepped away from its default, so no setting is timed twice in
a round and an explorer's own cache helps only as much as it would in class. The output is the Markdown of
docs/speed.md. The exit status is 1 if a target is missed.
"""

import argparse
import os
import platform
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from tslearn.explore import Slider, static
from tslearn.explore.gallery import find_explorers, topics

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "browser"))
from lab_session import jupyterlab

from conftest import FLAGS, find_chromium, is_local

LIVE_MS, STATIC_MS, CHAPTER_MB = 100, 30, 2
MOVES = 30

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
            if (figure.querySelector(".tsx-error").textContent) return done(null);
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
        });
        observer.observe(figure, { attributeFilter: ["data-setting"] });
        setTimeout(() => done(null), 60000);
    });
}"""


def time_moves(figure, explorer):
    """Milliseconds for each of about MOVES moves, shared among the controls.

    Elements are looked up beforehand. A search of JupyterLab's page costs as much as a move, and would
    compete with it for the processor.
    """
    times, most = [], max(1, MOVES // len(explorer.controls))
    root = figure.element_handle()
    for i, control in enumerate(explorer.controls.values()):
        element = figure.locator(".tsx-control").nth(i)
        buttons = element.locator("input, button").element_handles()
        if isinstance(control, Slider):
            element.get_by_role("slider").focus()
        above = range(control.index + 1, len(control.values))
        below = range(control.index - 1, -1, -1)
        for position in max(above, below, key=len)[:most]:
            root.evaluate(STOPWATCH)
            if isinstance(control, Slider):
                figure.page.keyboard.press("ArrowRight" if position in above else "ArrowLeft")
            else:
                buttons[position].click()
            times.append(root.evaluate("(figure) => figure.timing"))
            if times[-1] is None:
                raise RuntimeError(f"{explorer.name} did not redraw at {root.get_attribute('data-setting')}")
    return times


def new_page(browser):
    page = browser.new_page(viewport={"width": 1280, "height": 1200})
    page.route(lambda url: not is_local(url), lambda route: route.abort())
    return page


def measure_static(browser, path, explorer):
    if not path.exists():
        path.write_text(static.page(explorer.title, static.figure(explorer)), encoding="utf-8")
    with new_page(browser) as page:
        page.goto(path.as_uri())
        return time_moves(page.locator(".tsx[data-ready]"), explorer)


def measure_live(page, name, explorer):
    """Show the explorer in the open notebook's one cell, in place of the last."""
    topic, attribute = name.split(".")
    page.evaluate(RUN_CELL, f"from tslearn.explore.gallery.{topic} import {attribute}\n{attribute}.show()")
    figure = page.locator(f'.tsx[data-ready][data-explorer="{explorer.name}"]')
    return time_moves(figure, explorer)


def measure(browser, lab, folder, explorers, rounds):
    """The times of each explorer's moves, live and static. Each round has a new kernel, so empty caches."""
    live, still = defaultdict(list), defaultdict(list)
    for number in range(1, rounds + 1):
        with new_page(browser) as page:
            lab.run(page, f"round-{number}", ["import tslearn"])
            for name, explorer in explorers.items():
                live[name] += (times := measure_live(page, name, explorer))
                still[name] += measure_static(browser, folder / f"{name}.html", explorer)
                print(f"round {number}, {name}: {median(times):.0f} ms live", file=sys.stderr)
            page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    return live, still


def report(topic, live, still, folder):
    """Print a chapter's row, and yield the targets that it misses."""
    names, shell = list(find_explorers(topic)), len(static.page("", "").encode())
    size = sum((folder / f"{name}.html").stat().st_size - shell for name in names) / 1e6
    medians = ", ".join(f"{median(live[name]):.0f}" for name in names)
    slowest, highest = max(max(live[name]) for name in names), max(median(still[name]) for name in names)
    print(f"| `{topic}` | {medians} | {slowest:.0f} | {highest:.0f} | {size:.2f} |")
    yield from (name for name in names if median(live[name]) >= LIVE_MS or median(still[name]) >= STATIC_MS)
    if size > CHAPTER_MB:
        yield f"{topic} (size)"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("topic", nargs="*", help=f"any of {', '.join(topics())} (default: all)")
    parser.add_argument("--rounds", type=int, default=3, help="passes whose moves are pooled (3)")
    args = parser.parse_args()
    chosen = args.topic or topics()
    if unknown := set(chosen) - set(topics()):
        parser.error(f"the gallery has no topic {', '.join(sorted(unknown))}")
    if args.rounds < 1:
        parser.error("--rounds must be at least 1")
    os.environ.pop("TSLEARN_EXPLORER_CACHE", None)
    with (
        tempfile.TemporaryDirectory() as scratch,
        jupyterlab(folder := Path(scratch)) as lab,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=FLAGS)
        live, still = measure(browser, lab, folder, find_explorers(*chosen), args.rounds)
        print(f"{platform.machine()}, {os.cpu_count()} cores, Chromium {browser.version}.\n")
        print("| Topic | Each explorer's median live, ms | Slowest live move | Highest static median | MB |")
        print("|---|---|--:|--:|--:|")
        missed = [fault for topic in chosen for fault in report(topic, live, still, folder)]
    print(f"\nTargets: medians of {LIVE_MS} ms live and {STATIC_MS} ms static; {CHAPTER_MB} MB a chapter.")
    print(f"Missed by {', '.join(missed)}." if missed else f"All {len(live)} explorers meet them.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
