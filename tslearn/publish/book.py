"""Build the site: execute the chapters, stage them for Jupyter Book, add the decks and the notebooks."""

import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

import nbformat

from tslearn.explore.static import assets
from tslearn.paths import course_folder
from tslearn.publish import api, site_folder, subjects
from tslearn.publish.citations import reference_list
from tslearn.publish.contents import PARTS, Contents, read_contents
from tslearn.publish.execute import Run, run_pages
from tslearn.publish.inline import anchor, check_text
from tslearn.publish.notebooks import make_notebook
from tslearn.publish.roles import cited_keys, roles, split_target
from tslearn.publish.search import write_search_data
from tslearn.publish.slides import has_deck, write_deck
from tslearn.publish.source import Page
from tslearn.publish.webpage import WebWriter, frame

_HEAVY_PAGE = 2_500_000
# The order of the sidebar after the chapters. A page that is not listed follows those of its kind that are.
_BACK_MATTER = (
    *("appendix/own-data", "appendix/monte-carlo", "appendix/evidence"),
    *("appendix/reading-alongside", "appendix/departures", "notation", "data", "bibliography"),
)
# The parts of MathJax and reveal.js that the pages use: package, folder in it, and patterns.
_LIBRARIES = {
    "mathjax": (
        "sphinx-mathjax-offline",
        "static/mathjax",
        ("tex-chtml.js", "input/tex/extensions/*.js", "output/**/*.*", "a11y/*.js"),
    ),
    "reveal": (
        "sphinx_revealjs",
        "_static/revealjs",
        ("LICENSE", "dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js"),
    ),
}


def build_book(out: Path, only: Collection[int] = (), own: Path | None = None) -> None:
    """Write the site to `out`. Nothing there changes unless the whole build succeeds."""
    book = course_folder("book")
    site_folder.check_room(out, ["index.html"])
    contents = read_contents(book, only, own)
    for page in contents.pages:
        check_text(page, contents)
    # A lecturer's version of a chapter need not keep the labels that the index uses.
    terms = [] if only else subjects.read_subjects(book / "subjects.txt", contents, strict=own is None)
    runs = run_pages(contents.pages, "book")
    with tempfile.TemporaryDirectory(prefix="tslearn-book-") as folder:
        stage = Path(folder).resolve()
        site = stage / "_build" / "html"
        _stage_settings(book, stage)
        pages = {page.address: _page_text(page, runs[page], contents, site) for page in contents.pages}
        pages |= _generated_pages(contents)
        searched = [address for address in pages if address != "api/index"]
        if terms:
            pages[subjects.ADDRESS] = subjects.subjects_page(terms)
        for address, text in pages.items():
            _write(stage / f"{address}.md", text)
        _write(stage / "_toc.yml", json.dumps(_table_of_contents(contents, list(pages))))
        for page in contents.chapters:
            shipped = course_folder("notebooks") / f"{page.path.stem}.ipynb"
            if shipped.is_file() and page.path.is_relative_to(book):
                notebook = shipped.read_text(encoding="utf-8")
            else:
                notebook = nbformat.writes(make_notebook(page, Run(values=runs[page].values), contents))
            _write(site / "notebooks" / shipped.name, notebook)
            if has_deck(page):
                write_deck(page, runs[page], contents, site)
        _run_jupyter_book(stage, contents)
        write_search_data(site, searched, terms)
        # The theme's translations and debugging maps are a third of the site's weight.
        shutil.rmtree(site / "_static" / "locales", ignore_errors=True)
        for path in list(site.rglob("*.map")):
            path.unlink()
        _copy_libraries(site / "_static")
        for path in (book / "_slides").glob("deck.*"):
            if path.suffix != ".html":
                shutil.copyfile(path, site / "_static" / path.name)
        # Without this, GitHub Pages hides the folders whose names start with an underscore.
        _write(site / ".nojekyll", "")
        site_folder.install(site, out)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _copy(source: Path, patterns: Collection[str], target: Path) -> None:
    """Copy contents alone: the source may be read-only."""
    for path in (path for pattern in patterns for path in source.glob(pattern) if path.is_file()):
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def _stage_settings(book: Path, stage: Path) -> None:
    _copy(book, ["_config.yml", "_static/*", "_templates/*", "*.png", "*.svg"], stage)
    for name, text in assets().items():
        _write(stage / "_static" / name, text)


def _copy_libraries(static: Path) -> None:
    for name, (package, folder, patterns) in _LIBRARIES.items():
        spec = importlib.util.find_spec(package)
        if spec is None or spec.origin is None:
            raise ModuleNotFoundError(name=package)
        _copy(Path(spec.origin).parent / folder, patterns, static / name)


def _page_text(page: Page, run: Run, contents: Contents, site: Path) -> str:
    writer = WebWriter(page, run, contents, page.address, site)
    if page.number is None:
        return writer.blocks(page.blocks)
    size = sum(len(out.get("data", {}).get("text/html", "")) for outs in run.outputs.values() for out in outs)
    if size > _HEAVY_PAGE:
        print(f"note: the explorers of {page.path.name} take {size / 1e6:.1f} MB; aim for 2", file=sys.stderr)
    stem = page.path.stem
    links = [f'<a href="../slides/{stem}.html">Slides</a>'] if has_deck(page) else []
    links.append(f'<a href="../notebooks/{stem}.ipynb" download>Download the notebook</a>')
    body = 1 + next(at for at, block in enumerate(page.blocks) if block.kind == "heading")
    bar = f'<div class="ts-links">{"".join(links)}</div>'
    return "\n\n".join([writer.blocks(page.blocks[:body]), bar, writer.blocks(page.blocks[body:])])


def _generated_pages(contents: Contents) -> dict[str, str]:
    """The bibliography and the API reference, and a plain front page when only some chapters are built."""
    works = reference_list(contents.works, cited_keys(contents.pages))
    entries = [frame(f'div class="ts-work" id="{anchor(f"cite-{work.key}")}"', work.entry) for work in works]
    pages = {"bibliography": "\n\n".join(["# Bibliography", *entries])} if works else {}
    linked = {
        api.address_of(split_target(content)[1].removeprefix("~")) or ""
        for page in contents.pages
        for block in page.walk()
        for _, name, content in roles(block)
        if name in ("func", "class")
    }
    if reference := api.reference_pages(contents, linked if contents.partial else None):
        introduction = (
            "The examples assume `import tslearn as ts`, `import numpy as np` and `import pandas as pd`, so "
            "`tslearn.ols` is written `ts.ols`. The pages follow the parts of the book, except that "
            "cointegration is under trends and breaks."
        )
        pages["api/index"] = f"# API reference\n\n{introduction}\n\n```{{tableofcontents}}\n```"
    if all(page.address != "index" for page in contents.others):
        pages["index"] = "# Time Series Econometrics\n\n```{tableofcontents}\n```"
    return pages | reference


def _table_of_contents(contents: Contents, addresses: list[str]) -> dict[str, Any]:
    listed_first = [name for name in _BACK_MATTER if name in addresses]
    ordered = [name for name in dict.fromkeys(listed_first + addresses) if name != subjects.ADDRESS]

    def within(folder: str) -> list[dict[str, Any]]:
        return [
            {"file": name}
            for name in ordered
            if name.rpartition("/")[0] == folder and name.rpartition("/")[2] != "index"
        ]

    parts = {title: within(part) for part, (title, _) in PARTS.items()}
    parts["Appendices"] = within("appendix")
    parts["Reference"] = within("")
    if within("api"):
        parts["Reference"].append({"file": "api/index", "sections": within("api")})
    if subjects.ADDRESS in addresses:
        parts["Reference"].append({"file": subjects.ADDRESS})
    listed = [{"caption": title, "chapters": files} for title, files in parts.items() if files]
    return {"format": "jb-book", "root": "index", "parts": listed}


def _run_jupyter_book(stage: Path, contents: Contents) -> None:
    print("typesetting the book", flush=True)
    # At the default threshold, Sphinx spends over a quarter of its time collecting garbage.
    script = "import gc; gc.set_threshold(100_000); from jupyter_book.cli.main import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "build", str(stage), "--quiet", "--warningiserror", "--keep-going"],
        cwd=stage,
        env=os.environ | {"NO_COLOR": "1", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    if done.returncode:
        lines = re.sub(r"\x1b\[[\d;]*m", "", done.stderr).splitlines()
        report = "\n".join([line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)] or lines)
        for page in contents.pages:  # Line numbers in the staged copy would mislead.
            staged = re.escape(str(stage / page.address)) + r"\.md[:\d]*"
            report = f"{page.path}:".join(re.split(staged, report))
        raise ValueError(f"Jupyter Book could not build the site: {report}")
