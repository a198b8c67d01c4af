"""Which sections of the book teach each public name, read from the chapters themselves."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tslearn.publish.contents import Contents
from tslearn.publish.roles import roles, split_target
from tslearn.publish.source import Block, Page, walk

_CLOSING = ("Common slips", "Summary", "Exercises", "Further reading")
_GUIDES = ("appendix/own-data", "appendix/monte-carlo")  # the other appendices only list names


class Mention(NamedTuple):
    page: Page
    section: Block  # its heading; for the opening of a page, the title
    is_reference: bool  # {func}`tslearn.name` in the text, and not just ts.name in code


def teaching_sections(contents: Contents, parts: Mapping[str, str]) -> dict[str, list[Mention]]:
    """For each name in `parts`, which gives its subpackage, the sections that teach it.

    A chapter introduces a name with a reference, so these are the sections that refer to it, in the name's
    own part of the book if it is mentioned there. Failing a reference, it is the first section that calls it.
    """
    found: dict[str, list[Mention]] = defaultdict(list)
    for page in dict.fromkeys(page for page, _ in contents.labels.values()):
        if page.number is not None or page.address in _GUIDES:
            for name, mention in _mentions(page):
                found[name].append(mention)
    return {name: _best(found[name], part) for name, part in parts.items() if found[name]}


def first_explorer(contents: Contents) -> Mention | None:
    """The earliest section of a chapter that shows an explorer."""
    for page in dict.fromkeys(page for page, _ in contents.labels.values() if page.number is not None):
        for section, block in _blocks_by_section(page):
            if "tslearn.explore" in block.text:
                return Mention(page, section, False)
    return None


def _blocks_by_section(page: Page) -> Iterator[tuple[Block, Block]]:
    section = next(block for block in page.blocks if block.kind == "heading")
    for top in page.blocks:
        if top.kind == "heading" and top.text == "##":
            section = top
        for block in walk([top]) if top.kind != "slide" else ():
            yield section, block


def _mentions(page: Page) -> Iterator[tuple[str, Mention]]:
    for section, block in _blocks_by_section(page):
        for _, role, content in roles(block):
            if role in ("func", "class"):
                yield split_target(content)[1].removeprefix("~"), Mention(page, section, True)
        for name in re.findall(r"\bts\.(\w+)", block.text):
            yield f"tslearn.{name}", Mention(page, section, False)


def _best(mentions: list[Mention], part: str) -> list[Mention]:
    def rank(mention: Mention) -> tuple[bool, ...]:
        is_closing, is_opening = mention.section.title in _CLOSING, mention.section.text == "#"
        elsewhere = not mention.page.address.startswith(f"{part}/")
        return is_closing, elsewhere, not mention.is_reference, is_opening

    top = min(map(rank, mentions))
    best = list(dict.fromkeys(mention for mention in mentions if rank(mention) == top))
    return best if best[0].is_reference else best[:1]
