"""BibTeX entries as author-year citations and as the lines of a reference list."""

import codecs
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import latexcodec  # noqa: F401 (registers the codec that turns \"u into ü)
from pybtex.database import parse_file
from pybtex.exceptions import PybtexError


@dataclass(frozen=True)
class Work:
    key: str
    surnames: str
    authors: str
    year: str
    details: str

    @property
    def entry(self) -> str:
        """The Markdown of a reference list's line."""
        return f"{self.authors} ({self.year}). {self.details}"


def read_works(files: Iterable[Path]) -> dict[str, Work]:
    """Every entry by key, in alphabetical order of authors."""
    works: dict[str, Work] = {}
    for file in files:
        try:
            entries = parse_file(str(file), "bibtex", encoding="utf-8").entries
        except PybtexError as error:
            raise ValueError(f"{file}: {error}") from None
        for key, entry in entries.items():
            if key in works:
                raise ValueError(f"{file}: the key {key!r} is also in another .bib file")
            works[key] = _work(key, entry)
    return {work.key: work for work in sorted(works.values(), key=_without_accents)}


def _without_accents(work: Work) -> str:
    letters = unicodedata.normalize("NFD", work.entry.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def reference_list(works: dict[str, Work], cited: set[str]) -> list[Work]:
    return [work for key, work in works.items() if key in cited]


def tell_apart(works: dict[str, Work], cited: set[str]) -> dict[str, Work]:
    """Add a, b, … to the years of cited works that would otherwise be cited alike."""
    alike = defaultdict(list)
    for work in reference_list(works, cited):
        alike[work.surnames, work.year].append(work)
    return works | {
        work.key: replace(work, year=work.year + chr(ord("a") + place))
        for group in alike.values()
        if len(group) > 1
        for place, work in enumerate(group)
    }


def _work(key: str, entry: Any) -> Work:
    fields = defaultdict(str, {name.lower(): value for name, value in entry.fields.items()})
    people = entry.persons.get("author") or entry.persons.get("editor") or []
    surnames = [_plain(" ".join(person.prelast_names + person.last_names)) for person in people]
    initials = [
        " ".join(
            "-".join(f"{piece[0]}." for piece in _plain(name).split("-") if piece)
            for name in person.first_names + person.middle_names
        )
        for person in people
    ]
    names = [", ".join(filter(None, pair)) for pair in zip(surnames, initials, strict=True)]
    issuer = _plain(fields["institution"] or fields["organization"] or fields["school"])
    short = f"{surnames[0]} et al." if len(surnames) > 3 else _listed(surnames)
    anonymous = issuer or _plain(fields["title"])
    return Work(
        key,
        short or anonymous,
        _listed(names) or anonymous,
        fields["year"] or "n.d.",
        _details(fields, issuer),
    )


def _details(fields: dict[str, str], issuer: str) -> str:
    def get(name: str) -> str:
        return _plain(fields[name])

    if fields["journal"]:
        issue = get("volume") + (f"({get('number')})" if fields["number"] else "")
        parts = [get("title"), ", ".join(filter(None, [f"*{get('journal')}* {issue}".strip(), get("pages")]))]
    elif fields["booktitle"]:
        parts = [get("title"), ", ".join(filter(None, [f"In *{get('booktitle')}*", get("pages")]))]
    else:
        edition = get("edition") and f"{get('edition')} edition"
        parts = [f"*{get('title')}*", edition, f"{get('type')} {get('number')}".strip()]
    parts += [get("publisher"), issuer, get("howpublished"), get("note")]
    text = " ".join(part if part.rstrip("*")[-1:] in ".?!" else f"{part}." for part in parts if part)
    link = f"https://doi.org/{fields['doi']}" if fields["doi"] else fields["url"]
    return f"{text} <{link}>" if link else text


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _plain(latex: str) -> str:
    """Unicode text for a BibTeX field; mathematics is left as it is."""
    pieces = re.split(r"((?<!\\)\$.*?\$)", re.sub(r"\\(?:url|emph|textit)\b", "", latex))
    pieces[::2] = [
        re.sub("[{}]", "", codecs.decode(f"{{{piece}}}".replace("%", r"\%").replace(r"\\%", r"\%"), "ulatex"))  # type: ignore[call-overload]
        for piece in pieces[::2]
    ]
    return " ".join("".join(pieces).split())
