"""The API reference, generated from the public names and their NumPy-style docstrings."""

import dataclasses
import functools
import importlib
import inspect
import pkgutil
import re
import textwrap
from collections.abc import Collection, Iterator
from typing import Any

from tslearn.publish.contents import PARTS, Contents
from tslearn.publish.docstrings import raw, render, text_html
from tslearn.publish.teaching import Mention, first_explorer, teaching_sections

GROUPS = {
    "core": "Regression and common tools",
    "data": "Data sets",
    **{part: title.split(". ")[-1] for part, (title, _) in PARTS.items()},
    "explore": "Declaring an explorer",
}


@functools.cache
def public_objects() -> dict[str, tuple[str, Any]]:
    """The group and the object of each public name, such as "tslearn.ols"."""
    found = {}
    for module in map(importlib.import_module, ("tslearn", "tslearn.explore")):
        for name in sorted(getattr(module, "__all__", []), key=str.casefold):
            thing = getattr(module, name)
            if callable(thing):
                found[f"{module.__name__}.{name}"] = (_group(thing), thing)
    return found


def _group(thing: Any) -> str:
    package = [*thing.__module__.split("."), ""][1]
    return package if package in GROUPS else "core"


@functools.cache
def _returned_classes() -> list[type]:
    """The unexported classes that public functions and methods return, and those that theirs do."""
    public = [thing for _, thing in public_objects().values()]
    found = list(public)
    for thing in found:
        for function in map(_function_behind, [thing, *_members(thing).values()]):
            result = getattr(function, "__annotations__", {}).get("return")
            if inspect.isclass(result) and result.__module__.startswith("tslearn") and result not in found:
                found.append(result)
    return sorted(found[len(public) :], key=lambda result: result.__name__)


def address_of(name: str) -> str | None:
    """The page that documents a public function, class or method."""
    objects = public_objects()
    owner, _, member = name.rpartition(".")
    if name not in objects and owner in objects and member in _members(objects[owner][1]):
        name = owner
    return f"api/{objects[name][0]}" if name in objects else None


def source_of(name: str) -> tuple[str, str]:
    """The file and the code of a function, class or method."""
    thing = pkgutil.resolve_name(name)
    thing = inspect.unwrap(_function_behind(thing))
    return thing.__module__.replace(".", "/") + ".py", textwrap.dedent(inspect.getsource(thing)).rstrip()


def taught_in(contents: Contents) -> dict[str, list[Mention]]:
    """The sections of the book that teach each public name."""
    return teaching_sections(contents, {name: group for name, (group, _) in public_objects().items()})


def reference_pages(contents: Contents, only: Collection[str] | None = None) -> dict[str, str]:
    """The MyST of each group's page by address, for all groups or for the addresses in `only`."""
    pages, taught = {}, taught_in(contents)
    for group, title in GROUPS.items():
        objects = {name: thing for name, (home, thing) in public_objects().items() if home == group}
        if objects and (only is None or f"api/{group}" in only):
            entries = [
                _entry(name, thing, _links(taught.get(name, []), contents)) for name, thing in objects.items()
            ]
            if results := [_result_entry(found) for found in _returned_classes() if _group(found) == group]:
                entries += ["## Results", "What the functions return.", *results]
            opening = [_about_explorers(contents)] if group == "explore" else []
            pages[f"api/{group}"] = "\n\n".join([f"# {title}", *opening, _overview(objects), *entries])
    return {address: _cross_link(text, pages) for address, text in pages.items()}


def _about_explorers(contents: Contents) -> str:
    """No chapter teaches these names, so their page as a whole points to the book and the manual."""
    text = "Import these names from <code>tslearn.explore</code> to make a figure with sliders of your own."
    if first := first_explorer(contents):
        text += f" You can try one in {_place(first, contents)}."
    return raw(f"<p>{text} The course's <code>docs/explorers.md</code> explains how to write one.</p>")


def _cross_link(text: str, pages: Collection[str]) -> str:
    """Link each `name` in a docstring, and the class under Returns, to its entry if that is being built."""
    entries = {result.__name__: (_group(result), result.__name__) for result in _returned_classes()}
    entries |= {name.rpartition(".")[2]: (group, name) for name, (group, _) in public_objects().items()}

    def link(found: re.Match[str]) -> str:
        group, place = entries.get(found["code"] or found["returned"], ("", ""))
        return f'<a href="{group}.html#{place}">{found[0]}</a>' if f"api/{group}" in pages else found[0]

    return re.sub(
        r'(?<!">)<code>(?:ts\.)?(?P<code>\w+)</code>|(?<=<dt>)(?P<returned>[A-Z]\w+)(?=</dt>)', link, text
    )


def _overview(objects: dict[str, Any]) -> str:
    rows = "".join(
        f'<tr><td><a href="#{name}"><code>{name.rpartition(".")[2]}</code></a></td>'
        f"<td>{text_html(_docstring(thing).split(chr(10) * 2)[0])}</td></tr>"
        for name, thing in objects.items()
    )
    return raw(f'<table class="table ts-overview">{rows}</table>')


def _links(mentions: list[Mention], contents: Contents) -> str:
    """The line that leads from an entry to the book."""
    places = [_place(mention, contents) for mention in mentions]
    return raw(f'<p class="ts-taught">Taught in {" and ".join(places)}.</p>') if places else ""


def _place(mention: Mention, contents: Contents) -> str:
    """A link to a section. A page left out of this build is named, not linked."""
    page, section, _ = mention
    if page.number is None:
        text = f"{page.title}: {section.title}" if section.text == "##" else page.title
    else:
        kind = "Section" if section.text == "##" else "Chapter"
        text = f"{kind} {section.number.rstrip('.')} ({section.title})"
    text = text_html(text)
    address = f"../{page.address}.html" + f"#{section.label}" * (section.text == "##")
    return f'<a href="{address}">{text}</a>' if page in contents.pages else text


def _function_behind(member: Any) -> Any:
    if isinstance(member, property):
        return member.fget
    return member.func if isinstance(member, functools.cached_property) else member


def _members(thing: Any) -> dict[str, Any]:
    """A class's public methods and properties, inherited ones included."""
    classes = [base for base in getattr(thing, "__mro__", []) if base.__module__.startswith("tslearn")]
    members = {name: getattr(thing, name) for base in classes for name in vars(base) if name[0] != "_"}
    return {name: member for name, member in members.items() if inspect.isroutine(_function_behind(member))}


def _entry(full_name: str, thing: Any, links: str) -> str:
    module, _, name = full_name.rpartition(".")
    kind = "class" if inspect.isclass(thing) else "function"
    head = f"::::{{py:{kind}}} {name}{_signature(thing)}\n:module: {module}"
    return "\n\n".join([head, links, render(_with_returns(thing)), *_member_entries(thing), "::::"])


def _with_returns(thing: Any) -> str:
    """The docstring, naming the class of the result if it does not, so that the entry links to that class."""
    text, result = _docstring(thing), getattr(thing, "__annotations__", {}).get("return")
    if result not in _returned_classes() or "\nReturns\n" in text:
        return text
    return text.replace("\nExamples\n", f"\nReturns\n-------\n`{result.__name__}`\n\nExamples\n", 1)


def _result_entry(result: type) -> str:
    fields = getattr(result, "_fields", [])  # of a named tuple
    if dataclasses.is_dataclass(result):
        fields = [field.name for field in dataclasses.fields(result)]
    names = ", ".join(f"`.{field}`" for field in fields if field[0] != "_")
    head = f"::::{{py:class}} {result.__name__}"
    listed = render(f"Fields: {names}.") if names else ""
    return "\n\n".join([head, render(_docstring(result)), listed, *_member_entries(result), "::::"])


def _member_entries(thing: Any) -> Iterator[str]:
    for name, member in _members(thing).items():
        is_method = _function_behind(member) is member
        head = f"{{py:method}} {name}{_signature(member)}" if is_method else f"{{py:property}} {name}"
        if inspect.ismethod(member):  # Bound already, so it is called on the class.
            head += "\n:classmethod:\n"
        yield f":::{head}\n{render(_docstring(member))}\n:::"


def _signature(thing: Any) -> str:
    """Without annotations, and with a default such as HAC() not spelt out."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except ValueError:  # An exception class has none.
        return ""
    shown = [p.replace(annotation=p.empty) for p in parameters if p.name != "self" and p.name[0] != "_"]
    text = str(inspect.Signature(shown))
    for default in (p.default for p in shown if dataclasses.is_dataclass(p.default)):
        given = ((f, repr(getattr(default, f.name))) for f in dataclasses.fields(default))
        changed = [f"{f.name}={value}" for f, value in given if value != repr(f.default)]
        text = text.replace(repr(default), f"{type(default).__name__}({', '.join(changed)})")
    return re.sub(r"=<[^>]*>", "=...", text)


def _docstring(thing: Any) -> str:
    text = inspect.getdoc(thing) or ""
    return "" if text.startswith(f"{getattr(thing, '__name__', '')}(") and inspect.isclass(thing) else text
