"""Every page of the built book."""

import functools
import threading
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlencode, urlsplit

import pytest

from .built_site import CHAPTERS, built_site, move_every_control

EXPLORER_BYTES = 2_500_000
SEARCHES = {
    "Wold": "processes/04-wold",
    "HP filter": "processes/06-filters",
    "newey west": "robust/11-hac",
    "Ito": "trends/13-fclt",
    "unit root": "trends/14-unit-roots",
    "ADF": "trends/14-unit-roots",
    "VAR": "structural/17-var",
    "cointegrated": "structural/18-cointegration",
    "generalized method of moments": "moments/23-gmm",
    "weak instruments": "moments/24-weak-identification",
    "fit_var": "api/structural",
    "ts.long_run_variance": "api/robust",
}

SETTLE = """async () => {
  await window.MathJax?.startup?.promise;
  for (const fold of document.querySelectorAll("article details")) fold.open = true;
}"""
# Prose in which TeX or MyST is still to be seen.
LEFTOVERS = r"""() => {
  const article = document.querySelector("article").cloneNode(true);
  for (const part of article.querySelectorAll("pre, code, script, style, mjx-container")) part.remove();
  const markup = /(\\[a-zA-Z(\[]|\$\$|:::|\*\*[A-Za-z]+ |\{[a-z:]+\}`).{0,40}/g;
  return article.textContent.match(markup) ?? [];
}"""
DRAWINGS = """() => [...document.querySelectorAll("figure.tsx")].map(figure =>
  [...figure.querySelectorAll(".tsx-marks, .tsx-readout-value")].map(part => part.innerHTML).join())"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    return built_site(tmp_path_factory)


def pages(site):
    return [path for path in sorted(site.rglob("*.html")) if path.relative_to(site).parts[0] != "_static"]


def check_page(page, path):
    page.goto(path.as_uri())
    page.evaluate(SETTLE)
    page.wait_for_function("!document.querySelector('figure.tsx:not([data-ready])')")
    assert page.locator("merror").all_text_contents() == [], path
    assert page.locator("article .math:not(:has(mjx-container))").all_text_contents() == [], path
    assert page.evaluate(LEFTOVERS) == [], path
    assert page.evaluate("[...document.images].filter(image => !image.naturalWidth).length") == 0, path
    check_explorers(page)
    page.wait_for_function("document.fonts.status === 'loaded'")
    # The theme clips what is too wide for the article, so the page's own width would not show it.
    widths = page.evaluate("""[document.documentElement, document.querySelector("article")]
        .map(box => box.scrollWidth - box.clientWidth)""")
    assert max(widths) <= 1, f"{path} is too wide for a phone"


def check_explorers(page):
    for place, figure in enumerate(page.locator("figure.tsx").all()):
        before = page.evaluate(DRAWINGS)
        move_every_control(figure)
        changed = [at for at, drawing in enumerate(page.evaluate(DRAWINGS)) if drawing != before[at]]
        assert changed == [place], figure.get_attribute("data-explorer")


@pytest.fixture(scope="module")
def phone(kept_page):
    return kept_page(viewport={"width": 375, "height": 740}, reduced_motion="reduce")


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_chapter(site, phone, chapter):
    [path] = [path for path in site.glob(f"*/{chapter}.html") if path.parent.name != "slides"]
    check_page(phone, path)
    assert phone.locator("article mjx-container").count() > 0
    sizes = phone.locator("figure.tsx").evaluate_all(
        "all => all.map(f => f.querySelector('.tsx-data').text.length + f.querySelector('img').src.length)"
    )
    assert 0 < sum(sizes) < EXPLORER_BYTES
    assert phone.locator(".ts-links a").all_text_contents() == ["Slides", "Download the notebook"]


def test_other_pages(site, phone):
    others = [path for path in pages(site) if not path.stem[0].isdigit()]
    assert {"index", "data", "bibliography", "search"} <= {path.stem for path in others}
    for path in others:
        if path.stem != "search":
            check_page(phone, path)


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.targets = {""}, set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.ids.add(attributes.get("id"))
        self.targets.add(attributes.get("href") or attributes.get("src") or "")


def test_every_link_within_the_site_leads_somewhere(site):
    found = {path: Links(path) for path in pages(site)}
    broken = []
    for path, links in found.items():
        for url in (url for url in map(urlsplit, links.targets) if not url.scheme):
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if not target.is_file() or (target in found and unquote(url.fragment) not in found[target].ids):
                broken.append(f"{path.name}: {url.geturl()}")
    assert broken == []


def search(page, root, query):
    """The address of each page found, best first."""
    page.goto(f"{root}/search.html?{urlencode({'q': query})}")
    page.locator(".ts-count").wait_for()
    return page.locator(".ts-found h2 a").evaluate_all("all => all.map(link => link.getAttribute('href'))")


def test_search_puts_the_right_page_first_without_a_server(site, page):
    for query, first in SEARCHES.items():
        found = search(page, site.as_uri(), query)
        assert found[0] == f"{first}.html", query
        assert len(found) == len(set(found))
        assert not [address for address in found if address.startswith(("slides", "notebooks", "subjects"))]


def test_search_from_a_server_gives_typeset_excerpts_and_links_to_the_place(site, page):
    handler = functools.partial(SimpleHTTPRequestHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{server.server_port}/processes/02-arma.html")
            page.locator("button.search-button__button:visible").first.click()
            page.keyboard.type("Wold decomposition\n")
            page.locator(".ts-found mjx-container").first.wait_for()
            excerpts = page.locator(".ts-found li > p").all_text_contents()
            assert all(excerpt.strip() and "\\" not in excerpt for excerpt in excerpts)
            assert "Wold" in page.locator(".ts-found mark").first.text_content()
            page.locator(".ts-found li > a", has_text="Theorem 4.1").click()
            page.wait_for_url("**/04-wold.html#thm-wold-decomposition")
        finally:
            server.shutdown()


@pytest.mark.parametrize("query", ["xyzzy", "(*[\\", "<img src=x>"])
def test_a_search_that_finds_nothing_says_so(site, page, query):
    assert search(page, site.as_uri(), query) == []
    assert query in page.locator(".ts-count").text_content()


def test_the_sidebar_ends_with_the_appendices_in_order_and_then_the_index(site, page):
    page.goto((site / "index.html").as_uri())
    titles = page.locator(".bd-sidebar-primary .toctree-l1 > a").all_text_contents()[len(CHAPTERS) :]
    assert titles[:2] == ["Your own data", "Designing a Monte Carlo experiment"]
    assert titles[-2:] == ["API reference", "Index"]


def test_the_contents_open_on_a_phone(site, phone):
    phone.goto((site / "index.html").as_uri())
    phone.locator("button.primary-toggle:visible").click()
    phone.locator(".bd-sidebar-primary a", has_text="Bibliography").click(timeout=10_000)
    phone.wait_for_url("**/bibliography.html")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_figures_follow_the_readers_colour_scheme(site, new_page, scheme):
    path = next(path for path in pages(site) if 'class="ts-figure"' in path.read_text(encoding="utf-8"))
    page = new_page(color_scheme=scheme)
    page.goto(path.as_uri())
    shown = page.locator(".ts-figure img:visible").evaluate_all("all => all.map(image => image.className)")
    assert set(shown) - {"dark-light"} == {f"only-{scheme}"}


def test_an_equation_too_wide_for_a_phone_shows_that_it_goes_on(site, phone):
    phone.goto((site / "trends" / "13-fclt.html").as_uri())
    phone.evaluate(SETTLE)
    equation = phone.wait_for_selector("div.math.ts-more")
    assert equation.evaluate("block => getComputedStyle(block).boxShadow") != "none"
    equation.evaluate("block => block.scrollTo(block.scrollWidth, 0)")
    phone.wait_for_function("block => !block.matches('.ts-more')", arg=equation)


def test_tables_of_sentences_fit_a_phone(site, phone):
    phone.goto((site / "appendix" / "departures.html").as_uri())
    phone.evaluate(SETTLE)
    cells = phone.locator("article td").evaluate_all("all => all.map(cell => cell.getBoundingClientRect())")
    assert cells
    assert all(cell["width"] > 250 and cell["right"] <= 375 for cell in cells)
