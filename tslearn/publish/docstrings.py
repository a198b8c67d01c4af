"""NumPy-style docstrings as MyST."""

import html
import re
import textwrap

# y_{t−j}, y_T or γ_max_lag, but not the underscores of a name such as max_lag.
_SUBSCRIPT = re.compile(
    r"(?<![A-Za-z\d]{2})(?<=\S)_(?:\{([^{}]*)\}|([^\W_])(?![A-Za-z_])|(?<![ -~]_)([a-z_]+))"
)
# e^{iω}, T^(1/3), 2^q or L^max_lag.
_SUPERSCRIPT = re.compile(r"\^(?:\{([^{}]*)\}|\(((?:[^()]|\([^()]*\))*)\)|([a-z_]+|\w))")


def render(docstring: str) -> str:
    """Docstrings are plain Unicode text, in which |x| and x* are mathematics and not markup."""
    summary, *sections = re.split(r"^(\w[\w ]*)\n-{3,}\n", docstring, flags=re.MULTILINE)
    parts = [_paragraphs(summary)]
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        parts.append(raw(f'<p class="rubric">{heading}</p>'))
        is_list = heading in ("Parameters", "Attributes") or re.match(r".+\n +\S", text)
        parts.append(
            _definitions(text) if is_list and heading not in ("Examples", "Notes") else _paragraphs(text)
        )
    return "\n\n".join(parts)


def _paragraphs(text: str) -> str:
    parts = []
    for paragraph in filter(str.strip, text.strip("\n").split("\n\n")):
        if example := re.search(r"^ *>>>", paragraph, re.MULTILINE):
            code = textwrap.dedent(paragraph[example.start() :])
            parts += [_paragraphs(paragraph[: example.start()]), f"```pycon\n{code}\n```"]
        elif paragraph.startswith(" "):
            parts.append(raw(f'<div class="ts-formula">{text_html(textwrap.dedent(paragraph))}</div>'))
        elif paragraph.startswith(("- ", "* ")):
            parts.append(raw(_with_list(paragraph)))
        else:
            parts.append(raw(f"<p>{text_html(re.sub('::$', ':', paragraph))}</p>"))
    return "\n\n".join(parts)


def _with_list(text: str) -> str:
    """HTML for some words, and for the bulleted items that may follow them."""
    words, *items = (text_html(part.strip()) for part in re.split(r"^ *[-*] ", text, flags=re.MULTILINE))
    return words + (f"<ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>" if items else "")


def _definitions(text: str) -> str:
    items = (item.partition("\n") for item in re.split(r"\n(?=\S)", text.strip()))
    rows = "".join(
        f"<dt>{html.escape(term.replace('`', ''))}</dt><dd>{_with_list(meaning)}</dd>"
        for term, _, meaning in items
    )
    return raw(f'<dl class="ts-terms">{rows}</dl>')


def text_html(text: str) -> str:
    """HTML in which `code` is code, and y_t, y_{t−j} and e^{iω} have their scripts lowered and raised."""
    pieces = re.split(r"(?::\w+:)?`+~?([^`]+)`+", html.escape(text, quote=False))
    for at in range(0, len(pieces), 2):
        piece = _SUBSCRIPT.sub(r"<sub>\1\2\3</sub>", pieces[at])
        piece = _SUPERSCRIPT.sub(r"<sup>\1\2\3</sup>", piece)
        pieces[at] = re.sub(r"(?<!\S)\*([a-z]+)\*", r"<em>\1</em>", piece)
    pieces[1::2] = [f"<code>{code}</code>" for code in pieces[1::2]]
    return "".join(pieces)


def raw(markup: str) -> str:
    return f"```{{raw}} html\n{markup}\n```"
