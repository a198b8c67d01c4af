"""Every deck of the built book."""

import re
from pathlib import Path

import pytest

from .built_site import CHAPTERS, built_site, move_every_control

FAULTS = (Path(__file__).parent / "slide_faults.js").read_text(encoding="utf-8")
TURN_TO = """async place => {
  Reveal.slide(place);
  for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
}"""
# One call for the whole deck, since each exchange with the browser costs more than a slide.
ALL_FAULTS = f"""async () => {{
  const turnTo = {TURN_TO};
  const faultsNow = (\n{FAULTS}\n);
  const faults = [];
  for (const place of Reveal.getSlides().keys()) {{
    await turnTo(place);
    faults.push(faultsNow());
  }}
  return faults;
}}"""
WITH_EXPLORERS = (
    "Reveal.getSlides().flatMap((slide, place) => slide.querySelector('figure.tsx') ? [place] : [])"
)
PLACE = "Reveal.getIndices().h"
DRAWING = "f => [...f.querySelectorAll('.tsx-marks, .tsx-readout-value')].map(part => part.innerHTML).join()"


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    return built_site(tmp_path_factory)


@pytest.fixture
def deck(site):
    return min(site.glob("slides/*.html"))


@pytest.fixture(scope="module")
def screen(kept_page):
    return kept_page()


def open_deck(page, path, query=""):
    page.goto(path.as_uri() + query)
    page.wait_for_selector("html[data-deck=ready]", state="attached")
    page.wait_for_function("!document.querySelector('figure.tsx:not([data-ready])')")
    return page.locator(".slides section").count()


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_deck(site, screen, chapter):
    page = screen
    total = open_deck(page, site / "slides" / f"{chapter}.html")
    faults = page.evaluate(ALL_FAULTS)
    assert len(faults) == total
    assert [f"slide {place + 1}: {fault}" for place, found in enumerate(faults) for fault in found] == []
    for place in page.evaluate(WITH_EXPLORERS):
        page.evaluate(TURN_TO, place)
        for figure in page.locator("section.present figure.tsx").all():
            before = figure.evaluate(DRAWING)
            move_every_control(figure)
            assert figure.evaluate(DRAWING) != before, f"slide {place + 1} does not redraw"
            assert page.evaluate(PLACE) == place, "an arrow key on a control turned the page"
    assert 20 <= total - 1 <= 30, "slides after the title"
    assert 2 <= page.locator("section.ts-question").count() <= 3
    assert page.locator("figure.tsx").count() > 0
    assert page.locator("mjx-container").count() > 0


@pytest.mark.parametrize(
    ("markup", "fault"),
    [
        ("<p>line</p>" * 30, "too tall"),
        (f"<pre>{'wide' * 60}</pre>", "too wide"),
        ("<p style='font-size: 12px'>small</p>", "type of 12 px"),
        (r"<p class='math'>\(\misspelt\)</p>", "Undefined control sequence"),
    ],
    ids=["tall", "wide", "small", "maths"],
)
def test_a_faulty_slide_is_noticed(deck, screen, markup, fault):
    page = screen
    open_deck(page, deck)
    page.evaluate(TURN_TO, 1)
    page.locator("section.present .ts-content").evaluate("(box, markup) => box.innerHTML = markup", markup)
    page.evaluate("MathJax.typesetPromise([Reveal.getCurrentSlide()])")
    assert fault in " ".join(page.evaluate(ALL_FAULTS)[1])


def test_keys_turn_the_page_and_a_clicker_does_so_from_a_slider(deck, page):
    open_deck(page, deck)
    page.keyboard.press("ArrowRight")
    assert page.evaluate(PLACE) == 1
    place = page.evaluate("Reveal.getSlides().findIndex(slide => slide.querySelector('input[type=range]'))")
    page.evaluate(TURN_TO, place)
    page.locator("section.present input[type=range]").first.press("PageUp")
    assert page.evaluate(PLACE) == place - 1


def test_the_speaker_view_follows_the_deck(deck, page):
    open_deck(page, deck)
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    notes = opened.value.locator(".speaker-controls-notes .value")
    notes.get_by_text("Arrow keys turn the page").wait_for()
    page.evaluate(TURN_TO, 1)
    notes.get_by_text(page.locator("section.present aside p").first.text_content()).wait_for()
    opened.value.frame_locator("#current-slide iframe").locator("section.present h2").wait_for()


@pytest.mark.parametrize("query", ["?print-pdf", ""], ids=["handout view", "straight from the deck"])
def test_printing_gives_a_page_a_slide_with_still_figures(deck, page, query):
    total = open_deck(page, deck, query)
    if query:
        page.wait_for_function(f"document.querySelectorAll('.pdf-page').length === {total}")
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) == total
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".tsx-still:visible").count() == page.locator("figure.tsx").count() > 0
    assert page.locator(".tsx-app:visible").count() == 0
