"""Read a page's MyST source into blocks, and number them once for the book, the notebook and the deck."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

STATEMENTS = (
    *("definition", "theorem", "lemma", "proposition", "corollary"),
    *("example", "assumption", "algorithm", "remark"),
)
# Every directive that a chapter may use, with its options.
_OPTIONS = {
    **{f"prf:{kind}": {"label"} for kind in STATEMENTS},
    "prf:proof": set(),
    "exercise": {"label"},
    "solution-start": {"class"},
    "solution-end": set(),
    "admonition": {"class", "name"},
    "dropdown": {"name"},
    "source": {"name"},
    "code-cell": {"name", "tags", "alt"},
    "slide": {"show", "question"},
}
_FENCE = re.compile(r"( *)(`{3,}(?=[^`]*$)|`{3,}(?=\{)|:{3,})(?:\{([\w:-]+)\})?(.*)")
_OPTION = re.compile(r":([\w-]+):(?:\s+(.*))?")
_TARGET = re.compile(r"\(([^()\s]+)\)=")
_HEADING = re.compile(r"(#{1,6}) +(.*)")
_EQUATION = re.compile(r"\$\$(.*?)\$\$ *(?:\(([^()\s]+)\))?", re.DOTALL)


@dataclass(eq=False)
class Block:
    """A run of prose, a heading, an equation or a directive. `line` is where `text` starts."""

    kind: str
    line: int
    text: str = ""
    title: str = ""
    label: str = ""
    number: str = ""
    indent: int = 0
    options: dict[str, str] = field(default_factory=dict)
    children: list["Block"] = field(default_factory=list)

    @property
    def wording(self) -> str:
        """The block's own Markdown, in which roles may stand."""
        return self.text if self.kind in ("prose", "myst") else self.title

    @property
    def tags(self) -> list[str]:
        return re.findall(r"[\w-]+", self.options.get("tags", ""))

    @property
    def name(self) -> str:
        """What a reference calls this block: "Theorem 11.2" or "(11.3)"."""
        return f"({self.number})" if self.kind == "equation" else f"{self.kind.title()} {self.number}"


@dataclass(eq=False)
class Page:
    """A source file. `address` is its place in the site, without a suffix; only chapters have a number."""

    path: Path
    address: str
    number: int | None = None
    blocks: list[Block] = field(default_factory=list)

    @property
    def title(self) -> str:
        return next(block.title for block in self.blocks if block.kind == "heading")

    def walk(self) -> Iterator[Block]:
        return walk(self.blocks)

    def error(self, line: int, message: str) -> ValueError:
        return ValueError(f"{self.path}:{line}: {message}")


def walk(blocks: list[Block]) -> Iterator[Block]:
    """Every block in source order, nested ones included."""
    for block in blocks:
        yield block
        yield from walk(block.children)


def read_page(path: Path, address: str, number: int | None = None) -> Page:
    """Parse and check a file. Pages that are not chapters may also use any other MyST directive."""
    page = Page(path, address, number)
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not UTF-8 text; save it in that encoding") from None
    header = re.match(r"---\n.*?\n---\n", text, re.DOTALL)
    skipped = header[0].count("\n") if header else 0
    page.blocks = _gather_solutions(page, _parse(page, text.split("\n")[skipped:], skipped + 1))
    _check(page)
    if number is not None:
        _assign_numbers(page)
    else:
        _number_equations(page)
    return page


def _parse(page: Page, lines: list[str], first: int) -> list[Block]:
    blocks: list[Block] = []
    target = ""
    at = 0
    while at < len(lines):
        line, end = lines[at].rstrip(), at
        heading = _HEADING.fullmatch(line)
        if target and line and not heading:
            raise page.error(first + at, f"the target ({target})= must stand directly above a heading")
        if heading:
            blocks.append(Block("heading", first + at, text=heading[1], title=heading[2], label=target))
            target = ""
        elif found := _TARGET.fullmatch(line):
            target = found[1]
        elif fence := _FENCE.fullmatch(line):
            end = _closing_line(page, lines, first, at, rf" *{fence[2]}{fence[2][0]}*")
            blocks.append(_directive(page, fence, lines[at : end + 1], first + at))
        elif line.lstrip().startswith("$$"):
            if line.count("$$") == 1:
                end = _closing_line(page, lines, first, at, r".*\$\$.*")
            blocks.append(_equation(page, lines[at : end + 1], first + at))
        elif blocks and blocks[-1].kind == "prose":
            blocks[-1].text += "\n" + lines[at]
        elif line:
            blocks.append(Block("prose", first + at, text=lines[at]))
        at = end + 1
    return blocks


def _closing_line(page: Page, lines: list[str], first: int, start: int, pattern: str) -> int:
    for at in range(start + 1, len(lines)):
        if re.fullmatch(pattern, lines[at].rstrip()):
            return at
    raise page.error(
        first + start,
        f"{lines[start].strip()!r} is never closed (a block that holds another needs more colons than it)",
    )


def _equation(page: Page, lines: list[str], line: int) -> Block:
    found = _EQUATION.fullmatch(textwrap.dedent("\n".join(lines)).strip())
    if not found or "$$" in found[1]:
        raise page.error(line, "only a (label) may follow the $$ that closes an equation")
    latex = "\n".join(row for row in found[1].strip().split("\n") if row.strip())
    indent = len(lines[0]) - len(lines[0].lstrip())
    return Block("equation", line, text=latex, label=found[2] or "", indent=indent)


def _directive(page: Page, fence: re.Match[str], lines: list[str], line: int) -> Block:
    name, indent = fence[3], len(fence[1])
    if name is None and fence[2].startswith("`"):
        return Block("verbatim", line, text="\n".join(lines))
    if name not in _OPTIONS:
        if page.number is None:
            return Block("myst", line, text="\n".join(lines))
        if name is None:
            raise page.error(line, f"{lines[0].strip()!r} opens no directive and closes none")
        raise page.error(line, f"unknown directive {{{name}}}; a chapter may use {', '.join(_OPTIONS)}")
    block = Block(name.removeprefix("prf:"), line, title=fence[4].strip(), indent=indent)
    body = [row.removeprefix(fence[1]) for row in lines[1:-1]]
    while body and (option := _OPTION.fullmatch(body[0].rstrip())):
        if option[1] not in _OPTIONS[name]:
            raise page.error(line, f"{{{name}}} has no option :{option[1]}:")
        block.options[option[1]] = option[2] or ""
        del body[0]
    block.label = block.options.get("label") or block.options.get("name", "")
    start = line + len(lines) - 1 - len(body)
    if name == "code-cell":
        block.text, block.title = "\n".join(body).strip("\n"), ""
    elif name == "slide":
        block.children = _slide_content(page, body, start, line)
    else:
        block.children = _parse(page, body, start)
    return block


def _slide_content(page: Page, body: list[str], start: int, line: int) -> list[Block]:
    """What the class sees, then one block of notes."""
    split = next((at for at, row in enumerate(body) if row.startswith("Notes:")), len(body))
    spoken = "\n".join(body[split:]).removeprefix("Notes:").lstrip(" ")
    if not spoken.strip():
        raise page.error(line, "this slide has no speaker notes; end it with a paragraph 'Notes: …'")
    notes = Block("notes", start + split, children=_parse(page, spoken.split("\n"), start + split))
    return [*_parse(page, body[:split], start), notes]


def _gather_solutions(page: Page, blocks: list[Block]) -> list[Block]:
    """Move what lies between solution-start and solution-end into one block."""
    gathered: list[Block] = []
    solution = None
    for block in blocks:
        if block.kind == "solution-start" and solution is None:
            solution = Block("solution", block.line, options={"of": block.title})
            gathered.append(solution)
        elif block.kind == "solution-end" and solution is not None:
            solution = None
        else:
            (gathered if solution is None else solution.children).append(block)
    if solution is not None:
        raise page.error(solution.line, "this {solution-start} has no {solution-end}")
    return gathered


def _check(page: Page) -> None:
    titles = [block for block in page.walk() if block.kind == "heading" and block.text == "#"]
    if len(titles) != 1:
        raise page.error(titles[1].line if titles else 1, "a page needs exactly one '# Title'")
    exercises = {block.label for block in page.walk() if block.kind == "exercise"}
    showable = {block.label for block in page.walk() if block.kind != "heading"}
    for block in page.walk():
        if block.kind in ("solution-start", "solution-end"):
            raise page.error(block.line, "solutions do not nest: pair each {solution-start} with an end")
        if block.kind == "solution" and block.options["of"] not in exercises - {""}:
            raise page.error(block.line, f"no exercise here has the label {block.options['of']!r}")
        if block.kind in ("admonition", "dropdown", "source", "slide") and not block.title:
            raise page.error(block.line, f"{{{block.kind}}} needs a title or name after it")
        if unknown := set(block.tags) - {"hide-input", "remove-input"}:
            raise page.error(block.line, f"unknown tag {min(unknown)!r}; use hide-input or remove-input")
        for label in shown_labels(block):
            if label not in showable:
                raise page.error(block.line, f":show: names {label!r}, which labels no block of this chapter")
        barred = ("heading",) if block.kind == "solution" else ("heading", "code-cell", "slide")
        for child in block.children:
            if child.kind in barred:
                raise page.error(child.line, f"a {child.kind} cannot stand inside a {block.kind}")


def shown_labels(slide: Block) -> list[str]:
    return slide.options.get("show", "").replace(",", " ").split()


def _number_equations(page: Page) -> None:
    """Outside the chapters, labelled equations are (1), (2), … within their page."""
    labelled = [block for block in page.walk() if block.kind == "equation" and block.label]
    for number, block in enumerate(labelled, start=1):
        block.number = str(number)


def _assign_numbers(page: Page) -> None:
    count: Counter[str] = Counter()
    for block in page.walk():
        if block.kind == "heading" and block.text == "#":
            block.number = f"{page.number}."
        elif (
            block.kind in (*STATEMENTS, "exercise")
            or (block.kind == "equation" and block.label)
            or (block.kind == "heading" and block.text == "##")
        ):
            count[block.kind] += 1
            block.number = f"{page.number}.{count[block.kind]}"
