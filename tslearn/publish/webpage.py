"""Blocks as Markdown inside HTML frames: the form that both the book and the decks are rendered from."""

import html
import posixpath
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from tslearn.publish.contents import Contents
from tslearn.publish.execute import Output, Run
from tslearn.publish.figures import SUFFIXES, save_figure
from tslearn.publish.inline import Inline, anchor, listing
from tslearn.publish.roles import SPAN
from tslearn.publish.source import STATEMENTS, Block, Page


def frame(opening: str, *content: str) -> str:
    """An HTML element around Markdown; the blank lines make the content be read as Markdown."""
    return "\n\n".join([f"<{opening}>", *content, f"</{opening.split()[0]}>"])


def fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def _glue_punctuation(text: str) -> str:
    """Browsers may break a line after a formula, which would strand the comma that follows it."""

    def glue(found: re.Match[str]) -> str:
        return f'<span class="ts-glued">{found[0]}</span>' if found["maths"] and found["after"] else found[0]

    return re.sub(rf"(?:{SPAN.pattern})(?P<after>[,.;:?!]|-\w+)?", glue, text, flags=SPAN.flags)


@dataclass
class WebWriter:
    """Writes one page's blocks for the site address `here`. Figures go to `files`/figures."""

    page: Page
    run: Run
    contents: Contents
    here: str
    files: Path

    def url(self, path: str) -> str:
        return posixpath.relpath(f"/{path}", posixpath.dirname(f"/{self.here}"))

    def link(self, text: str, address: str, place: str) -> str:
        # A build of some chapters has the entries that they link to, but perhaps not those pages' tops.
        generated = ("bibliography", "api/", "subjects")
        is_generated = address.startswith(generated) and (place or not self.contents.partial)
        if not is_generated and all(page.address != address for page in self.contents.pages):
            return text
        target = self.url(f"{address}.html") + (f"#{place}" if place else "")
        return f'<a class="reference internal" href="{target}">{text}</a>'

    def inline(self, text: str, line: int) -> str:
        return Inline(self.page, self.contents, self.link, self.run.values)(text, line)

    def blocks(self, blocks: list[Block]) -> str:
        return "\n\n".join(textwrap.indent(self.block(block), " " * block.indent) for block in blocks)

    def block(self, block: Block) -> str:
        title = self.inline(block.title, block.line)
        named = f' id="{anchor(block.label)}"' if block.label else ""
        match block.kind:
            case "prose":
                return _glue_punctuation(self.inline(block.text, block.line).rstrip())
            case "myst":
                return self.inline(block.text, block.line)
            case "verbatim":
                return block.text
            case "slide":
                return ""
            case "heading":
                target = f"({anchor(block.label)})=\n" if block.label else ""
                return target + " ".join(filter(None, [block.text, block.number, title]))
            case "equation":
                number = [f'<div class="ts-number">{block.name}</div>'] if block.number else []
                return frame(f'div class="ts-equation"{named}', f"$$\n{block.text}\n$$", *number)
            case "source":
                file, code = listing(self.page, block)
                caption = f'<div class="ts-file">{file}</div>'
                return frame(f'div class="ts-listing"{named}', caption, fenced(code, "python"))
            case "code-cell":
                return frame(f'div class="ts-cell"{named}', self.cell_input(block), self.cell_outputs(block))
            case "proof":
                return frame('div class="ts-proof"', self.blocks(block.children))
            case "dropdown" | "solution":
                if block.kind == "solution":
                    title = f"Solution to {self.contents.labels[block.options['of']][1].name}"
                body = frame('div class="ts-body"', self.blocks(block.children))
                return frame(f'details class="ts-fold"{named}', frame("summary", title), body)
        if block.kind in (*STATEMENTS, "exercise"):
            title = f'<span class="ts-name">{block.name}</span> {title}'
        style = html.escape(block.options.get("class", block.kind))
        heading = frame('div class="ts-title"', title)
        return frame(f'div class="ts-box ts-{style}"{named}', heading, self.blocks(block.children))

    def cell_input(self, cell: Block) -> str:
        if "remove-input" in cell.tags:
            return ""
        code = fenced(cell.text, "python")
        if "hide-input" in cell.tags:
            return frame('details class="ts-code"', "<summary>Code</summary>", code)
        return code

    def cell_outputs(self, cell: Block) -> str:
        return "\n\n".join(self._output(cell, output) for output in self.run.outputs[cell])

    def _output(self, cell: Block, output: Output) -> str:
        data = output.get("data", {"text/plain": output.get("text", "")})
        if "application/vnd.jupyter.widget-view+json" in data:
            raise self.page.error(cell.line, "a widget cannot work without a kernel; declare an explorer")
        if "text/html" in data:
            # pandas scopes its table styles in a way that browsers ignore.
            markup = re.sub(r"<style scoped>.*?</style>", "", data["text/html"], flags=re.DOTALL)
            style = "ts-explorer" if re.search(r'<figure[^>]* class="tsx\b', markup) else "ts-output"
            markup = re.sub(r"(?<=<td>)-(?=[\d.])", "−", markup)
            return fenced(f'<div class="{style}">{markup}</div>', "{raw} html")
        if kind := next((kind for kind in SUFFIXES if kind in data), None):
            return self._figure(cell, data[kind], kind)
        if "text/latex" in data:
            latex = data["text/latex"].strip().strip("$").strip()
            return frame('div class="ts-equation"', f"$$\n{latex}\n$$")
        if "text/markdown" in data:
            return frame('div class="ts-output"', data["text/markdown"])
        printed = html.escape(data.get("text/plain", "").rstrip())
        return fenced(f'<pre class="ts-printed">{printed}</pre>', "{raw} html")

    def _figure(self, cell: Block, data: str, kind: str) -> str:
        if not cell.options.get("alt"):
            raise self.page.error(cell.line, "this cell draws a figure; describe it in an :alt: option")
        paths = save_figure(data, kind, self.files)
        themes = ["only-light", "only-dark"] if len(paths) == 2 else ["dark-light"]
        alt = html.escape(cell.options["alt"])
        images = [
            f'<img class="{theme}" src="{self.url(path)}" alt="{alt}">'
            for theme, path in zip(themes, paths, strict=True)
        ]
        return fenced(f'<div class="ts-figure">{"".join(images)}</div>', "{raw} html")
