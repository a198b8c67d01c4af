"""Read a problem set's source: one Markdown file with questions, solutions and marking."""

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path

from tslearn.paths import course_folder

SOURCE_FORMAT = 1

_ROLES = ("setup", "draw", "given", "answer", "solution", "solution slow", "marking")
_PREAMBLE_ROLES = ("setup", "marking")
_FENCE = re.compile(r"(`{3,})\s*(.*?)\s*")


@dataclass
class Block:
    """A stretch of the file. Its role is that of a Python block, or "text", or "solution text"."""

    role: str
    line: int
    text: str = ""


@dataclass
class QuestionSource:
    number: int
    title: str
    line: int
    blocks: list[Block] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class ProblemSet:
    path: Path
    name: str
    title: str
    preamble: list[Block]
    questions: list[QuestionSource]
    digest: str
    edition: int


def shipped_sets() -> list[Path]:
    return sorted(course_folder("exercises").glob("[0-9][0-9]-*.md"))


def find_set(name: str | Path) -> ProblemSet:
    """A shipped set by its number, or any set by its path."""
    number = re.fullmatch(r"(?:ps)?(\d+)", str(name))
    if number is None:
        if not Path(name).is_file():
            raise ValueError(f"{name} is neither the number of a shipped set nor a set's source file.")
        return read_set(Path(name))
    shipped = {int(path.name[:2]): path for path in shipped_sets()}
    if int(number[1]) not in shipped:
        raise ValueError(f"There is no set {name}. The shipped sets are {', '.join(map(str, shipped))}.")
    return read_set(shipped[int(number[1])])


def read_set(path: Path) -> ProblemSet:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    lines = text.split("\n")
    name, edition, start = _read_header(path, lines)
    title, (preamble, *questions) = _read_body(path, lines, start)
    if not title or not questions:
        raise ValueError(f"{path} needs a title (# …) and at least one question (## …).")
    for question in questions:
        if not any(block.role == "marking" for block in question.blocks):
            raise ValueError(f"{path}, line {question.line}: this question has no marking block.")
    digest = hashlib.sha256(text.encode()).hexdigest()
    return ProblemSet(path, name, title, preamble.blocks, questions, digest, edition)


def _read_header(path: Path, lines: list[str]) -> tuple[str, int, int]:
    rules = [i for i, line in enumerate(lines) if line.strip() == "---"]
    end = rules[1] if len(rules) > 1 and rules[0] == 0 else 0
    pairs = (line.partition(":") for line in lines[1:end])
    header = {key.strip(): value.strip(" \"'") for key, _, value in pairs}
    if "format" not in header:
        raise ValueError(f"{path} must start with the lines ---, format: {SOURCE_FORMAT}, name: …, ---.")
    if header["format"] != str(SOURCE_FORMAT):
        raise ValueError(
            f"{path} has format {header['format']}; this tslearn reads {SOURCE_FORMAT}. Upgrade tslearn."
        )
    if not re.fullmatch(r"[A-Za-z][\w-]*", header.get("name", "")):
        raise ValueError(f"{path}: give a name for the handouts' files, such as name: midterm.")
    if not re.fullmatch(r"[1-9][0-9]{0,2}", edition := header.get("edition", "1")):
        raise ValueError(f"{path}: edition is a whole number from 1 to 999, not {edition!r}.")
    return header["name"], int(edition), end + 1


def _read_body(path: Path, lines: list[str], start: int) -> tuple[str, list[QuestionSource]]:
    title, prose, fence, opened = "", "text", "", 0
    sections = [QuestionSource(0, "", start, [Block(prose, start + 1)])]
    for number, line in enumerate(lines[start:], start + 1):
        blocks = sections[-1].blocks
        found = _FENCE.fullmatch(line)
        if fence:
            if found and found[1].startswith(fence) and not found[2]:
                fence = ""
                if blocks[-1].role != prose:
                    blocks.append(Block(prose, number + 1))
                    continue
        elif found:
            fence, opened = found[1], number
            language, *words = found[2].split() or [""]
            if language == "python" and words:
                allowed = _ROLES[1:] if len(sections) > 1 else _PREAMBLE_ROLES
                if " ".join(words) not in allowed:
                    raise ValueError(f"{path}, line {number}: a block here is one of {', '.join(allowed)}.")
                blocks.append(Block(" ".join(words), number + 1))
                continue
        elif line.startswith("# ") and not title:
            title = line[2:].strip()
            continue
        elif line.startswith("## "):
            prose = "text"
            sections.append(QuestionSource(len(sections), line[3:].strip(), number, [Block(prose, number)]))
            continue
        elif re.match(r"#{3,} *(worked |model )?solutions?\b", line, re.IGNORECASE):
            prose = "solution text"
            blocks.append(Block(prose, number + 1))
            continue
        blocks[-1].text += line + "\n"
    if fence:
        raise ValueError(f"{path}, line {opened}: this block is never closed.")
    for section in sections:
        section.blocks = [block for block in section.blocks if block.text.strip()]
    return title, sections
