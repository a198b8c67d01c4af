"""Every public name has its formula, an example that runs, and a link to the section that teaches it."""

import doctest
import inspect
import re

import pytest

import tslearn as ts
from tslearn.paths import course_folder
from tslearn.publish import api
from tslearn.publish.contents import read_contents
from tslearn.publish.docstrings import render, text_html
from tslearn.publish.teaching import teaching_sections

# These read, reshape or style. A formula would add nothing to their words.
NO_FORMULA = {"convert_frequency", "datasets", "load", "longest_stretch", "plot_style", "read_series"}
# These give a formula for each choice of an argument, in running text.
FORMULA_BY_OPTION = {
    "apply_tcodes": "Δlog yₜ",
    "simulate_martingale": "Σ εₜεₜ₋₁",
    "martingale_bounds": "≤ E|S_T|ᵖ/λᵖ",
}


@pytest.fixture(scope="module")
def contents():
    return read_contents(course_folder("book"))


@pytest.fixture(scope="module")
def pages(contents):
    return api.reference_pages(contents)


def has_formula(docstring):
    """Whether the text before the first heading states a relation. An argument such as lags=4 is none."""
    opening = re.split(r"\n\w[\w ]*\n-{3,}\n", docstring)[0]
    return bool(re.search(r" [=≈≤≥<>→] |[Σ∫]", re.sub(r"`[^`]*`", "", opening)))


def test_a_formula_is_told_from_words():
    assert has_formula("The mean, ȳ = (y₁ + … + y_T)/T.")
    assert not has_formula("The mean, with `trim = 0` or lags=4.\n\nExamples\n--------\n>>> y = [1, 2]")


def test_every_name_has_its_formula():
    without = {name for name in ts.__all__ if not has_formula(inspect.getdoc(getattr(ts, name)))}
    assert without == NO_FORMULA | set(FORMULA_BY_OPTION)
    for name, formula in FORMULA_BY_OPTION.items():
        assert formula in getattr(ts, name).__doc__


def test_every_name_has_an_example_that_uses_it():
    """The examples themselves are run by --doctest-modules, which passes over a missing or skipped one."""

    def is_shown(name, thing):
        examples = doctest.DocTestParser().get_examples(inspect.getdoc(thing))
        code = [e.source for e in examples if doctest.SKIP not in e.options and "import" not in e.source]
        return any(re.search(rf"\b{name.rpartition('.')[2]}[()]", line) for line in code)

    assert [name for name, (_, thing) in api.public_objects().items() if not is_shown(name, thing)] == []


def test_every_method_and_property_is_described():
    classes = [getattr(ts, name) for name in ts.__all__] + api._returned_classes()
    members = {api._function_behind(member) for cls in classes for member in api._members(cls).values()}
    assert sorted(member.__qualname__ for member in members if not inspect.getdoc(member)) == []


def test_every_entry_links_to_a_section_that_exists(contents, pages):
    unlinked = []
    for name in ts.__all__:
        page = pages[api.address_of(f"tslearn.{name}")]
        entry = re.search(rf"(?ms)^::::\{{py:\w+\}} {name}\b.*?^::::$", page)[0]
        links = re.findall(r'href="\.\./([\w/-]+)\.html#?([\w-]*)"', entry)
        unlinked += [name] * (not links)
        for address, label in links:
            assert address in [page.address for page in contents.pages]
            assert not label or contents.labels[label][0].address == address
    assert unlinked == [], "Refer to each with {func}`tslearn.name` in the section that teaches it."


def test_the_page_on_explorers_links_to_the_first_one(pages):
    assert 'href="../processes/01-data.html#sec-data-growth">Section 1.4' in pages["api/explore"]


def test_the_link_is_to_the_lesson_and_not_to_the_first_use(contents):
    taught = api.taught_in(contents)
    lessons = {"HAC": 11, "EWC": 12, "fit_ar": 9, "adf": 14, "johansen": 18, "iv": 24, "VARHAC": 11}
    assert {name: taught[f"tslearn.{name}"][0].page.number for name in lessons} == lessons
    assert [name for name, found in taught.items() if found[0].section.title == "Exercises"] == []


def test_which_mention_counts(tmp_path):
    def cell(name):
        return f"```{{code-cell}} ipython3\nts.{name}(y)\n```\n"

    chapters = {
        "processes/01-early.md": "# Early\n(sec-peek)=\n## Peek\n{func}`tslearn.a`, {func}`tslearn.c`\n",
        "robust/11-own.md": f"# Own\n\n{cell('a')}{cell('b')}\n(sec-use)=\n## Use\n\n{cell('a')}{cell('b')}\n"
        f"(sec-lesson)=\n## Lesson\n\n{{func}}`tslearn.a` does it.\n\n{cell('b')}\n"
        "(sec-end)=\n## Summary\n\n{func}`tslearn.a`, {func}`tslearn.b`\n",
        "appendix/list.md": "# List\n\n{func}`tslearn.d`\n",
    }
    for name, text in chapters.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text, "utf-8")
    found = teaching_sections(read_contents(tmp_path), {f"tslearn.{name}": "robust" for name in "abcd"})
    labels = {name[-1]: [mention.section.label for mention in best] for name, best in found.items()}
    assert labels == {"a": ["sec-lesson"], "b": ["sec-use"], "c": ["sec-peek"]}


def test_a_build_of_some_chapters_links_to_those_alone():
    (page,) = api.reference_pages(read_contents(course_folder("book"), only=[11]), ["api/robust"]).values()
    assert {address[:9] for address in re.findall(r'href="\.\./([\w/-]+)', page)} == {"robust/11"}
    assert "Taught in Section 12." in page


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("y_T and y_{t−j}", "y<sub>T</sub> and y<sub>t−j</sub>"),
        ("γ_max_lag at 0 to max_lag", "γ<sub>max_lag</sub> at 0 to max_lag"),
        ("fred_md_2026_08 and n_params", "fred_md_2026_08 and n_params"),
        ("T^(1/3), a^(2/(ν − 2)), 2^q", "T<sup>1/3</sup>, a<sup>2/(ν − 2)</sup>, 2<sup>q</sup>"),
        ("y* and `a_1 < b`", "y* and <code>a_1 &lt; b</code>"),
    ],
)
def test_scripts_are_lowered_and_raised_but_names_are_not(text, shown):
    assert text_html(text) == shown


def test_a_list_under_a_parameter_is_a_list():
    docstring = "Do.\n\nParameters\n----------\nhow : str\n    Either:\n\n    - one\n    - two\n"
    assert "<dd>Either:<ul><li>one</li><li>two</li></ul></dd>" in render(docstring)


def test_names_and_results_link_to_their_entries(pages):
    assert '<a href="core.html#tslearn.ols"><code>ols</code></a>' in pages["api/estimation"]
    assert '<dt><a href="core.html#TTest">TTest</a></dt>' in pages["api/robust"]
    assert '<a href="limits.html#DeltaMethod"><code>DeltaMethod</code></a>' in pages["api/limits"]


def test_named_tuples_list_their_fields_and_class_methods_are_marked(pages):
    assert "Fields: <code>.low</code>, <code>.high</code>." in pages["api/processes"]
    assert "from_arma(process)\n:classmethod:" in pages["api/latent"]
    assert "loglik(y)\n:classmethod:" not in pages["api/latent"]
