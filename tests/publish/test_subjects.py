import pytest
from bs4 import BeautifulSoup

from tslearn.paths import course_folder
from tslearn.publish.contents import read_contents
from tslearn.publish.inline import anchor
from tslearn.publish.subjects import read_subjects, subjects_page


@pytest.fixture(scope="module")
def contents():
    return read_contents(course_folder("book"))


@pytest.fixture(scope="module")
def entries(contents):
    main = read_subjects(course_folder("book") / "subjects.txt", contents)
    return main + [sub for entry in main for sub in entry.subentries]


@pytest.fixture
def read(contents, tmp_path):
    def read(text, **options):
        (tmp_path / "subjects.txt").write_text(text, encoding="utf-8")
        return read_subjects(tmp_path / "subjects.txt", contents, **options)

    return read


def test_every_chapter_and_every_definition_is_in_the_index(contents, entries):
    urls = {place.url for entry in entries for place in entry.places}
    assert {f"{page.address}.html" for page in contents.chapters} - urls == set()
    definitions = {
        f"{page.address}.html#{anchor(block.label)}"
        for page in contents.chapters
        for block in page.walk()
        if block.kind == "definition"
    }
    assert definitions
    assert definitions - urls == set()


def test_every_entry_leads_somewhere(entries):
    assert [entry.term for entry in entries if not (entry.places or entry.see or entry.subentries)] == []


def test_places_carry_the_numbers_of_the_book(read):
    labels = "ch-wold sec-wold-theorem thm-wold-decomposition eq-wold-autocovariance ex-wold-two-models"
    [entry] = read(f"term: {labels} sec-spectra-zero page-own-data")
    expected = ["Ch. 4", "§4.2", "Thm 4.1", "(4.1)", "Exercise 4.1", "§5.4", "Your own data"]
    assert [place.text for place in entry.places] == expected
    assert entry.places[2].url == "processes/04-wold.html#thm-wold-decomposition"


def test_the_page_is_alphabetical_and_its_cross_references_resolve(read):
    entries = read(
        "IV: see Itô\nItô: ch-fclt\n  sum: ch-fclt\n  formula: ch-fclt\nidentity: ch-wold\nAR: ch-arma"
    )
    page = BeautifulSoup(subjects_page(entries), "html.parser")
    terms = [item.contents[0].strip(", ") for item in page.select("li")]
    assert terms == ["AR", "identity", "Itô", "formula", "sum", "IV"]
    targets = [page.select_one(link["href"]) for link in page.select("a[href^='#']")]
    assert [target.text[:3] for target in targets] == ["A", "I", "Itô"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Wold: ch-wold\nAR: ch-nowhere", "subjects.txt:2: nothing has the label 'ch-nowhere'"),
        ("MA: see moving average", "subjects.txt:1: there is no entry 'moving average'"),
        ("a: see b\nb: see a", "there is no entry"),
        ("Wold: ch-wold\nWold: ch-arma", "subjects.txt:2: 'Wold' already has an entry"),
        ("Wold ch-wold", "subjects.txt:1: write 'term: label"),
        ("  Wold: ch-wold", "subjects.txt:1: write 'term: label"),
    ],
)
def test_a_faulty_line_is_named(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_lecturers_chapter_may_drop_a_label(read):
    [entry] = read("Wold: sec-wold-gone ch-wold", strict=False)
    assert [place.text for place in entry.places] == ["Ch. 4"]
