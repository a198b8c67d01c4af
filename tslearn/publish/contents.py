"""Which pages the course has, and what each label points to."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from tslearn.publish.citations import Work, read_works, tell_apart
from tslearn.publish.roles import cited_keys
from tslearn.publish.source import Block, Page, read_page

# Each part's folder in book/, which is also its subpackage, with its title and its chapters.
PARTS = {
    "processes": ("I. Stationary processes", range(1, 7)),
    "limits": ("II. Limit theory", range(7, 9)),
    "estimation": ("III. Estimation", range(9, 11)),
    "robust": ("IV. Robust inference", range(11, 13)),
    "trends": ("V. Trends and breaks", range(13, 17)),
    "structural": ("VI. Systems", range(17, 23)),
    "moments": ("VII. Moments", range(23, 25)),
    "latent": ("VIII. Latent variables", range(25, 29)),
    "further": ("Further chapters", range(29, 100)),
}
_CREDITS = Path(__file__).parent.parent / "data" / "CREDITS.md"
# The labels of pages that have no source in book/.
_GENERATED = {
    "page-data": ("data", "Data"),
    "page-bibliography": ("bibliography", "Bibliography"),
    "page-api": ("api/index", "API reference"),
    "page-index": ("subjects", "Index"),
}


@dataclass
class Contents:
    """The pages to publish. `labels` covers those left out too, so that references keep their numbers."""

    chapters: list[Page]
    others: list[Page]
    labels: dict[str, tuple[Page, Block]]
    works: dict[str, Work]
    partial: bool

    @property
    def pages(self) -> list[Page]:
        return self.chapters + self.others


def chapter_files(book: Path, own: Path | None = None) -> dict[int, Path]:
    """Chapter sources by number. A file in the folder `own` replaces the course's chapter of that number."""
    files = _by_number(path for part in PARTS for path in (book / part).glob("*.md"))
    if own is not None:
        added = _by_number(path for path in own.glob("*.md") if path.name[0].isdigit())
        if not added:
            raise ValueError(f"{own} holds no chapter; a chapter is a file named like 29-my-topic.md")
        files |= added
    return dict(sorted(files.items()))


def _by_number(paths: Iterable[Path]) -> dict[int, Path]:
    files: dict[int, Path] = {}
    for path in sorted(paths):
        if not re.fullmatch(r"(?!00)\d\d-[a-z0-9-]+", path.stem):
            raise ValueError(f"{path}: name a chapter like 29-my-topic.md (two digits, then lower case)")
        number = int(path.stem[:2])
        if number in files:
            raise ValueError(f"{files[number]} and {path} have the same chapter number")
        files[number] = path
    return files


def read_contents(book: Path, only: Collection[int] = (), own: Path | None = None) -> Contents:
    """Read the whole book or, with `only`, those chapters; a fault in another page is then ignored."""
    files = chapter_files(book, own)
    if missing := sorted(set(only) - set(files)):
        raise ValueError(f"there is no chapter {missing[0]}; the chapters are {', '.join(map(str, files))}")
    sources: list[tuple[Path, str, int | None]] = []
    for number, path in files.items():
        part = next(part for part, (_, numbers) in PARTS.items() if number in numbers)
        sources.append((path, f"{part}/{path.stem}", number))
    for path in sorted([*book.glob("*.md"), *book.glob("appendix/*.md")]):
        sources.append((path, path.relative_to(book).with_suffix("").as_posix(), None))
    sources.append((_CREDITS, "data", None))

    bibs = sorted([*book.glob("references/*.bib"), *(own.glob("*.bib") if own else [])])
    contents = Contents([], [], {}, read_works(bibs), partial=bool(only))
    for label, (address, title) in _GENERATED.items():
        contents.labels[label] = (Page(book, address), Block("heading", 1, text="#", title=title))
    cited: set[str] = set()
    for source in sources:
        wanted = not only or source[2] in only
        try:
            page = read_page(*source)
            _add_labels(contents.labels, page)
            cited |= cited_keys([page])
        except ValueError:
            if wanted:
                raise
        if wanted:
            (contents.others if page.number is None else contents.chapters).append(page)
    contents.works = tell_apart(contents.works, cited)
    return contents


def _add_labels(labels: dict[str, tuple[Page, Block]], page: Page) -> None:
    for block in page.walk():
        if block.label in labels:
            other, first = labels[block.label]
            raise page.error(block.line, f"the label {block.label!r} is taken by {other.path}:{first.line}")
        if block.label:
            labels[block.label] = (page, block)
