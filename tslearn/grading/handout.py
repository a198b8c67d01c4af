"""Lay a variant out as a notebook, with or without its worked solutions."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from string import ascii_lowercase
from typing import Any

from tslearn.grading.dataflow import ALWAYS_ALLOWED, statements
from tslearn.grading.key import Key, Part
from tslearn.grading.limits import Limits
from tslearn.grading.selfcheck import HANDOUT_FORMAT, pack
from tslearn.grading.variant import DrawnQuestion, Variant, practice_variant

STAMP_PREFIX = "# handout "
WRITTEN_PROMPT = "*(Write your answer here.)*"

_INSTRUCTIONS = f"""\
**How to work.** Run the cells from the top. Replace each `...` with your answer, keep the names, and add
cells as you like. Leave numbers unrounded, or give four significant digits. The `check` cell under each
question gives feedback at once. When you have finished, save, and run `tslearn check` on this file in the
lab's terminal (or `python3 course.py check` in the course's folder): it runs the notebook afresh, as the
grader does. There a cell has no network, none of your files, and {Limits.cell_seconds:g} seconds."""

_PERSONAL = """\
**This copy is for `{student}`; keep its file name.** Its values are yours alone. A check reruns your code on
practice values, so write answers in terms of the given names rather than as digits."""


@dataclass(frozen=True)
class Cell:
    """`role` is "text", "given", "answer", "written", "check", "checker" or "solution"."""

    role: str
    text: str
    question: int = 0


def line_checksum(line: str) -> int:
    return zlib.crc32(" ".join(line.split()).encode(errors="replace"))


def answer_key(variant: Variant, student: str | None, site: str = "") -> Key:
    cells = list(_cells(variant, student, solutions=False))
    prose = (line for cell in cells if cell.role in ("text", "written") for line in cell.text.splitlines())
    return Key(
        variant.source.name,
        variant.source.title,
        [drawn.question for drawn in variant.questions],
        given=[cell.text for cell in cells if cell.role == "given"],
        stubs=[cell.text for cell in cells if cell.role == "answer"],
        printed=sorted(set(map(line_checksum, prose))),
        site=site,
    )


def check_key(variant: Variant, student: str | None, site: str = "") -> Key:
    """The key that a handout carries: practice answers only, and in a personal copy no choice's answer."""
    practice = practice_variant(variant.source)

    def public(part: Part) -> Part:
        if part.kind == "choice" and student is not None:
            return replace(part, right=None, mistakes=[], options=[""] * len(part.options))
        return replace(part, rubric="")

    questions = [replace(q.question, parts=list(map(public, q.question.parts))) for q in practice.questions]
    swaps = {
        statements([statement])[0].text: theirs.drawn[name]
        for own, theirs in zip(variant.questions, practice.questions, strict=True)
        for name, statement in own.drawn.items()
        if student is not None
    }
    return replace(answer_key(variant, student, site), questions=questions, swaps=swaps)


def notebook_text(variant: Variant, student: str | None, site: str = "", solutions: bool = False) -> str:
    """The .ipynb file of a student, or of the practice version. The same input gives the same bytes."""
    stamp = {"format": HANDOUT_FORMAT, "set": variant.source.name, "id": student}
    stamp |= {"draws": variant.draws, "seal": variant.seal}
    if variant.source.edition > 1:
        stamp["edition"] = variant.source.edition
    checker = (
        "# Run this cell once: it defines check(). There is nothing in it to read or edit.\n"
        f"{STAMP_PREFIX}{json.dumps(stamp)}\n"
        "from tslearn.grading.selfcheck import load_checks\n"
        f'check = load_checks("{pack(check_key(variant, student, site))}")'
    )
    cells = [
        replace(c, text=checker) if c.role == "checker" else c for c in _cells(variant, student, solutions)
    ]
    notebook = {
        "cells": [_cell_json(index, cell) for index, cell in enumerate(cells)],
        "metadata": {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python"},
            "tslearn": stamp,
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n"


def _cell_json(index: int, cell: Cell) -> dict[str, Any]:
    metadata: dict[str, Any] = {"tslearn": {"role": cell.role, "question": cell.question}}
    if cell.role == "checker":
        metadata["jupyter"] = {"source_hidden": True}
    common = {"id": f"cell-{index}", "metadata": metadata, "source": cell.text.splitlines(keepends=True)}
    if cell.role in ("text", "written"):
        # Shows that the cell is untouched, even if the source's text has been corrected since.
        metadata["tslearn"]["checksum"] = line_checksum(cell.text)
        return common | {"cell_type": "markdown"}
    return common | {"cell_type": "code", "execution_count": None, "outputs": []}


def _cells(variant: Variant, student: str | None, solutions: bool) -> Iterator[Cell]:
    source = variant.source
    points = sum(drawn.question.points for drawn in variant.questions)
    version = "Worked solutions. " if solutions else "Practice version. " if student is None else ""
    opening = [f"# {source.title}", f"*{version}{len(variant.questions)} questions, {points:g} points.*"]
    opening += [block.text.strip() for block in source.preamble if block.role == "text"]
    opening += [_INSTRUCTIONS] + [_PERSONAL.format(student=student)] * (student is not None)
    yield Cell("text", "\n\n".join(opening))
    yield from (Cell("given", block.text.strip()) for block in source.preamble if block.role == "setup")
    yield Cell("checker", "")
    for drawn in variant.questions:
        yield from (replace(cell, question=drawn.question.number) for cell in _question(drawn, solutions))


def _question(drawn: DrawnQuestion, solutions: bool) -> Iterator[Cell]:
    question = drawn.question
    heading = f"## Question {question.number}. {question.title} ({question.points:g} points)"
    cells = [Cell("text", heading)]
    roles = {"text": "text", "draw": "given", "given": "given"}
    for block in drawn.blocks:
        if block.role in roles and block.text:
            _extend(cells, Cell(roles[block.role], block.text))
    _extend(cells, Cell("text", "\n\n".join(_options_and_rules(question.parts))))
    yield from (cell for cell in cells if cell.text)
    yield from _worked(drawn) if solutions else _blanks(drawn)
    if any(part.kind != "written" for part in question.parts):
        yield Cell("check", f"check({question.number})")


def _extend(cells: list[Cell], cell: Cell) -> None:
    if cells[-1].role != cell.role:
        cells.append(cell)
    elif cell.text:
        cells[-1] = Cell(cell.role, cells[-1].text + ("\n\n" if cell.role == "text" else "\n") + cell.text)


def _options_and_rules(parts: list[Part]) -> Iterator[str]:
    rules: dict[str, list[str]] = {}
    for part in parts:
        if part.options:
            yield f"Options for `{part.name}` (give one letter, in quotes):"
            yield "\n".join(
                f"- **({x})** {text}" for x, text in zip(ascii_lowercase, part.options, strict=False)
            )
        if part.library is not None:
            allowed = ", ".join(f"`{name}`" for name in part.library if name not in ALWAYS_ALLOWED)
            rules.setdefault(f", apart from {allowed}" if allowed else "", []).append(f"`{part.name}`")
    for exception, names in rules.items():
        yield (
            f"*Write it yourself:* {', '.join(names)} may use NumPy, SciPy and pandas, "
            f"but no econometrics library, tslearn included{exception}."
        )


def _blanks(drawn: DrawnQuestion) -> Iterator[Cell]:
    yield from (Cell("answer", block.text) for block in drawn.blocks if block.role == "answer")
    for part in drawn.question.parts:
        if part.kind == "written":
            label = f"**Your answer to question {drawn.question.number}** ({part.points:g} points)"
            yield Cell("written", f"{label}\n\n{WRITTEN_PROMPT}")


def _worked(drawn: DrawnQuestion) -> Iterator[Cell]:
    yield Cell("text", "### Solution")
    for block in drawn.blocks:
        if block.role.startswith("solution"):
            yield Cell("text" if block.role == "solution text" else "solution", block.text)
    for part in drawn.question.parts:
        if part.kind == "choice" and part.right is not None:
            yield Cell("solution", f'{part.name} = "{part.right.value}"')
        elif part.kind == "written":
            yield Cell("text", f"**How the written answer is marked.**\n\n{part.rubric}")
