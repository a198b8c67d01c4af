"""The subject index: read book/subjects.txt, check it against the book's labels, and write its page."""

import html
import itertools
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path

from tslearn.publish.contents import Contents
from tslearn.publish.inline import anchor
from tslearn.publish.source import Block, Page

ADDRESS = "subjects"
_SHORT = {
    "definition": "Def.",
    "theorem": "Thm",
    "lemma": "Lemma",
    "proposition": "Prop.",
    "corollary": "Cor.",
    "assumption": "Assn",
    "algorithm": "Alg.",
}
_KEY = (
    "The first place listed is the one to read first, and a number in brackets is an equation. "
    'Functions are in the <a href="api/index.html">API reference</a>.'
)


@dataclass
class Place:
    """Where a link of the index leads, what the link says, and the title of what is there."""

    url: str
    text: str
    title: str


@dataclass
class Entry:
    """A term with its places or the term to `see` instead."""

    term: str
    places: list[Place] = field(default_factory=list)
    see: str = ""
    subentries: list["Entry"] = field(default_factory=list)


def read_subjects(path: Path, contents: Contents, strict: bool = True) -> list[Entry]:
    """The entries in alphabetical order. Unless `strict`, a label that the book lacks is left out."""
    entries: dict[str, Entry] = {}
    redirects: dict[str, int] = {}
    main = None
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        found = re.fullmatch(r"( *)([^:]+):(?: see (.+)|([ \w-]*))", line.rstrip())
        if not found or (found[1] and main is None):
            raise ValueError(f"{path}:{number}: write 'term: label label' or 'term: see other term'")
        entry = Entry(found[2], see=found[3] or "")
        for label in (found[4] or "").split():
            if label in contents.labels:
                entry.places.append(_place(*contents.labels[label]))
            elif strict:
                raise ValueError(f"{path}:{number}: nothing has the label {label!r}")
        if entry.see:
            redirects[entry.see] = number
        if found[1] and main:
            main.subentries.append(entry)
        elif entry.term in entries:
            raise ValueError(f"{path}:{number}: {entry.term!r} already has an entry")
        else:
            main = entries[entry.term] = entry
    for term, number in redirects.items():
        if term not in entries or entries[term].see:
            raise ValueError(f"{path}:{number}: there is no entry {term!r} to see")
    return sorted(entries.values(), key=_sort_key)


def _sort_key(entry: Entry) -> list[str]:
    """Word by word, whatever the case, accents and apostrophes."""
    plain = unicodedata.normalize("NFD", entry.term).encode("ascii", "ignore").decode()
    return re.findall(r"\w+", plain.lower().replace("'s", ""))


def _place(page: Page, block: Block) -> Place:
    url = f"{page.address}.html" + ("" if block.text == "#" else f"#{anchor(block.label)}")
    if page.number is None:
        text = block.title if block.text == "#" else page.title
    elif block.text == "#":
        text = f"Ch. {page.number}"
    elif block.kind == "heading":  # A subsection has no number of its own.
        before = page.blocks[: page.blocks.index(block) + 1]
        text = "§" + [other.number for other in before if other.kind == "heading" and other.number][-1]
    else:
        text = f"{_SHORT[block.kind]} {block.number}" if block.kind in _SHORT else block.name
    return Place(url, text, (block.title or page.title).replace("$", ""))


def subjects_page(entries: list[Entry]) -> str:
    """The MyST of the index's page."""
    letters, groups = [], []
    for letter, group in itertools.groupby(entries, lambda entry: _sort_key(entry)[0][0]):
        letters.append(f'<a href="#letter-{letter}">{letter.upper()}</a>')
        items = "".join(f'<li id="{_id(entry.term)}">{_entry_html(entry)}</li>' for entry in group)
        groups.append(f'<h2 id="letter-{letter}">{letter.upper()}</h2><ul>{items}</ul>')
    bar = f'<nav class="ts-letters" aria-label="Initial letters">{"".join(letters)}</nav>'
    body = f'<p>{_KEY}</p>{bar}<div class="ts-subjects">{"".join(groups)}</div>'
    return f"# Index\n\n```{{raw}} html\n{body}\n```"


def _id(term: str) -> str:
    return anchor(f"term-{term}")


def _entry_html(entry: Entry) -> str:
    links = [
        f'<a class="ts-place" href="{place.url}" title="{html.escape(place.title)}">{place.text}</a>'
        for place in entry.places
    ]
    if entry.see:
        links.append(f'<em>see</em> <a href="#{_id(entry.see)}">{html.escape(entry.see)}</a>')
    below = "".join(f"<li>{_entry_html(sub)}</li>" for sub in sorted(entry.subentries, key=_sort_key))
    return ", ".join([html.escape(entry.term), *links]) + (f"<ul>{below}</ul>" if below else "")
