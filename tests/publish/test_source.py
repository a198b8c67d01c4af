import pytest

from tslearn.publish.contents import chapter_files, read_contents
from tslearn.publish.inline import Inline, check_text

THEOREM = ":::{prf:theorem} Big\n:label: thm-big\nText.\n:::\n"


def checked(book, only=()):
    contents = read_contents(book, only)
    for page in contents.chapters:
        check_text(page, contents)
    return contents


def rewritten(contents, text, values=None):
    def link(text, address, place):
        return f"[{text}]({address}#{place})"

    return Inline(contents.chapters[0], contents, link, values or {})(text, 1)


def test_blocks_are_numbered_by_kind_within_the_chapter(sample_book):
    [page] = checked(sample_book).chapters
    assert {block.label: block.number for block in page.walk() if block.number} == {
        "ch-sample": "29.",
        "sec-sample-theory": "29.1",
        "def-sample-ar": "29.1",
        "eq-sample-ar": "29.1",
        "thm-sample-ma": "29.1",
        "eq-sample-ma": "29.2",
        "sec-sample-exercises": "29.2",
        "ex-sample-variance": "29.1",
    }


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (":::{margin} Aside\n:::", 3, "unknown directive {margin}"),
        ("One\ntwo {abbr}`AR`", 4, "unknown role {abbr}"),
        (":::{prf:lemma}\n:nonumber:\n:::", 3, "no option :nonumber:"),
        (":::{prf:lemma}\nText.", 3, "never closed"),
        (":::{dropdown} A\n:::{prf:lemma}\n:::\n:::", 4, "more colons"),
        ("$$\nx = 1\n$$ and so", 3, "only a .label."),
        ("So $$x$$ holds.", 3, "line of its own"),
        ("About 5\n% of it", 4, "dropped as a comment"),
        ("See {eq}`eq-none`.", 3, "nothing has the label 'eq-none'"),
        ("See {cite:t}`nobody`.", 3, "no .bib file has the key 'nobody'"),
        ("See {func}`tslearn.nothing`.", 3, "not a public name"),
        ("So $x = {eval}`'1'`$.", 3, "cannot stand inside"),
        ("```{source} tslearn.paths.nothing\n```", 3, "cannot list the source"),
        (THEOREM + THEOREM, 7, "'thm-big' is taken"),
        ("(sec-x)=\nText.", 4, "directly above a heading"),
        ("# Another", 3, "exactly one"),
        (":::{slide} A\n- Point\n:::", 3, "no speaker notes"),
        (":::{slide} A\n:show: thm-none\n\nNotes: Say.\n:::", 3, "'thm-none'"),
        (":::{dropdown} A\n```{code-cell}\n1\n```\n:::", 4, "cannot stand inside a dropdown"),
        ("```{code-cell}\n:tags: [skip]\n1\n```", 3, "unknown tag 'skip'"),
        (":::{solution-start} ex-a\n:::", 3, "no {solution-end}"),
        (":::{solution-start} ex-a\n:::\n:::{solution-end}\n:::", 3, "no exercise here"),
    ],
)
def test_a_fault_is_named_with_its_line(make_book, text, line, message):
    with pytest.raises(ValueError, match=f"30-a.md:{line}: .*{message}"):
        checked(make_book({"30-a": f"# A\n\n{text}\n"}))


def test_one_chapter_keeps_the_numbers_of_others_and_survives_their_faults(make_book):
    book = make_book({"30-a": "# A\n{eq}`eq-c-later`", "31-b": f"# B\n{THEOREM}", "32-c": "# C\n:::{bad}"})
    assert rewritten(checked(book, [30]), "{prf:ref}`thm-big`") == "[Theorem 31.1](further/31-b#thm-big)"
    with pytest.raises(ValueError, match=r"32-c\.md:2"):
        checked(book)


def test_one_chapter_still_checks_its_own_labels(make_book):
    with pytest.raises(ValueError, match="eq-a-typo"):
        checked(make_book({"30-a": "# A\n{eq}`eq-a-typo`"}), [30])


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("-0.5", "−0.5"),
        ("[-1, -.5]", r"\[−1, −.5\]"),
        ("1947-2019", "1947-2019"),
        ("1e-05", "1e-05"),
        ("a*b | $2", r"a\*b \| \$2"),
    ],
)
def test_a_computed_value_reads_as_prose(sample_book, value, shown):
    assert rewritten(checked(sample_book), "{eval}`x`", {(1, "x"): value}) == shown


def test_code_and_mathematics_are_left_alone(sample_book):
    text = r"``{eq}`x` `` and $\hat{a}_{b}$ for \$5"
    assert rewritten(checked(sample_book), text) == text


def test_bibtex_becomes_unicode(sample_book):
    assert checked(sample_book).works["fixture2001"].entry == (
        "Müller, A.-L. and van der Test, B. (2001). A Fixture for 5% of AR(1) Tests. "
        "*Journal of Examples & Fixtures* 3(2), 10–25."
    )


def test_works_cited_alike_are_told_apart(make_book):
    book = make_book({"30-a": "# A\n{cite:p}`b,a`"})
    (book / "references").mkdir()
    entries = (f"@book{{{key}, author={{Ex, A.}}, title={{{key}}}, year=1990}}" for key in "abc")
    (book / "references" / "30.bib").write_text("\n".join(entries))
    assert [work.year for work in checked(book).works.values()] == ["1990a", "1990b", "1990"]


def test_an_accent_does_not_move_an_author_down_the_list(make_book):
    book = make_book({"30-a": "# A\n"})
    (book / "references").mkdir()
    entries = (
        f"@book{{{name[-2:]}, author={{{name}, A.}}, title={{T}}, year=1990}}"
        for name in ("Murray", "Müller")
    )
    (book / "references" / "30.bib").write_text("\n".join(entries), encoding="utf-8")
    assert [work.surnames for work in checked(book).works.values()] == ["Müller", "Murray"]


def test_an_appendix_numbers_its_own_equations(make_book):
    book = make_book({"30-a": "# A\n"})
    (book / "appendix").mkdir()
    (book / "appendix" / "more.md").write_text("# More\n\n$$\nx\n$$\n\n$$\ny\n$$ (eq-more-y)\n")
    assert rewritten(checked(book), "{eq}`eq-more-y`") == "[(1)](appendix/more#eq-more-y)"


def test_own_chapters_add_to_the_course_or_replace_by_number(make_book, tmp_path):
    book, own = make_book({"30-a": "", "31-b": ""}), tmp_path / "own"
    own.mkdir()
    with pytest.raises(ValueError, match="holds no chapter"):
        chapter_files(book, own)
    for name in ("31-mine.md", "40-new.md", "README.md"):
        (own / name).touch()
    assert [path.stem for path in chapter_files(book, own).values()] == ["30-a", "31-mine", "40-new"]
    (own / "40-again.md").touch()
    with pytest.raises(ValueError, match="same chapter number"):
        chapter_files(book, own)
