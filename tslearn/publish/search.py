"""Cut the built pages into the passages that book/_static/search.js searches.

Sphinx's own search ranks whole pages, and fetches its excerpts, which a page opened from a file may not do.
"""

import json
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from bs4 import BeautifulSoup, Tag

from tslearn.publish.subjects import Entry

# Classes of elements whose text is not searched, anywhere and in chapters.
_UNSEARCHED = {"ts-explorer", "toctree-wrapper", "ts-links", "ts-equation", "ts-overview", "ts-title", "sig"}
_COMPUTED = {"ts-listing", "ts-output", "ts-printed"}


@dataclass
class Passage:
    """A section, statement, exercise or library name. `subjects` weighs the index terms that lead to it."""

    anchor: str
    title: str
    paragraphs: list[str] = field(default_factory=list)
    subjects: dict[str, float] = field(default_factory=dict)


def write_search_data(site: Path, addresses: list[str], subjects: list[Entry]) -> None:
    """Write `site`/passages.js, and empty the scripts of Sphinx's search, which every page would load."""
    pages = {f"{address}.html": _passages(site / f"{address}.html") for address in addresses}
    for term, url, weight in _weighted_terms(subjects):
        address, _, place = url.partition("#")
        if passage := pages.get(address, {}).get(place):
            passage.subjects[term] = max(weight, passage.subjects.get(term, 0))
    data = {
        address: [asdict(passage) for passage in {id(each): each for each in by_id.values()}.values()]
        for address, by_id in pages.items()
    }
    script = f"window.bookPassages = {json.dumps(data, separators=(',', ':'))};\n"
    (site / "passages.js").write_text(script, encoding="utf-8")
    for name in ("searchindex.js", "_static/searchtools.js"):
        (site / name).write_text("", encoding="utf-8")


def _weighted_terms(subjects: list[Entry]) -> list[tuple[str, str, float]]:
    """Each term with the addresses that it leads to. Earlier places, and main entries, weigh more."""
    by_term = {entry.term: entry for entry in subjects}
    named = [(entry.term, entry, 1.0) for entry in subjects]
    named += [(f"{entry.term}, {sub.term}", sub, 0.7) for entry in subjects for sub in entry.subentries]
    return [
        (term, place.url, round(weight * 0.7**rank, 2))
        for term, entry, weight in named
        for rank, place in enumerate((by_term[entry.see] if entry.see else entry).places)
    ]


def _passages(path: Path) -> dict[str, Passage]:
    """The passage that holds each id of a page. The first, under "", is the opening and has its title."""
    markup = path.read_text(encoding="utf-8")
    markup = markup[markup.index("<article") : markup.rindex("</article>")]
    # Explorers' data and highlighted code are most of the markup, and would slow the parser down.
    markup = re.sub(r'<script\b.*?</script>|<a class="headerlink".*?</a>', "", markup, flags=re.DOTALL)
    markup = re.sub(r"<pre>(.*?)</pre>", _library_calls, markup, flags=re.DOTALL)
    article = BeautifulSoup(markup, "html.parser")
    opening = Passage("", _text(article.h1))
    found = {"": opening}
    _gather(article, opening, found, _UNSEARCHED | (_COMPUTED if path.stem[0].isdigit() else set()))
    return found


def _library_calls(code: re.Match[str]) -> str:
    names = dict.fromkeys(re.findall(r"\bts\.\w+", re.sub(r"<[^>]+>", "", code[1])))
    return f"<p>The code calls {', '.join(names)}.</p>" if names else ""


def _gather(parent: Tag, passage: Passage, found: dict[str, Passage], skipped: set[str]) -> None:
    exercise = None
    for tag in (child for child in parent.children if isinstance(child, Tag)):
        classes = tag.get_attribute_list("class")
        own = _new_passage(tag) or (exercise if "ts-fold" in classes else None) or passage
        exercise = own if "ts-exercise" in classes else None  # Its solution comes next.
        found.setdefault(own.anchor, own)
        found.setdefault(str(tag.get("id", "")), own)
        if tag.name == "summary" or skipped.intersection(classes):
            continue
        if tag.name == "tr":
            own.paragraphs.append(" · ".join(filter(None, map(_text, tag.find_all("td")))))
        elif tag.name in ("p", "dd", "li") and not tag.find(["p", "dl"]):
            own.paragraphs.append(_text(tag))
        else:
            _gather(tag, own, found, skipped)


def _new_passage(tag: Tag) -> Passage | None:
    classes, name = tag.get_attribute_list("class"), str(tag.get("id", ""))
    if tag.name == "section" and (heading := tag.find(["h2", "h3"], recursive=False)):
        return Passage(name, _text(heading))
    if "ts-box" in classes and name and tag.find(class_="ts-name"):
        return Passage(name, _text(tag.find(class_="ts-title")))
    if "ts-work" in classes:
        return Passage(name, _text(tag).partition(")")[0] + ")")
    if "py" in classes and (signature := tag.find("dt", id=True, recursive=False)):
        name = str(signature["id"])
        return Passage(name, name.replace("tslearn.explore.", "").replace("tslearn.", "ts."))
    return None


def _text(tag: Tag | None) -> str:
    return " ".join(tag.get_text().split()) if tag else ""
