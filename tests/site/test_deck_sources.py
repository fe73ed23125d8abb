"""A deck takes just what it names, or says where it went wrong. The book here is one page."""

import re

import pytest
from bs4 import BeautifulSoup

from bayesreserve.teaching import table
from outline.plans import Meeting
from slides import offers as deck_offers
from slides.pages import deck_page, sheet_page
from slides.sources import DeckError, read_deck, value_code

PAGE = "primer/triangle"
MEETING = Meeting(1, "Title", 15, [PAGE], [], [])
OPENING = f"# Title\nNotes: Hello.\n@lesson {PAGE}\n## Slide\n"


@pytest.fixture
def make(tmp_path, monkeypatch):
    captions = ["Paid claims", "Paid claims, doubled", "Premiums"]
    tables = [{"data": {"text/html": table([k], c).html}} for k, c in enumerate(captions)]
    record = {
        "steps": [["cell", "..."], ["slide", value_code("x:,")], ["slide", value_code("y")]],
        "outputs": [tables, [{"text": "-1,234"}], [{"text": "nan"}]],
    }
    monkeypatch.setattr(deck_offers, "read_record", lambda page: record)
    built = tmp_path / "book" / f"{PAGE}.html"
    built.parent.mkdir(parents=True)
    equation = r'<div class="math" id="equation-one-sum">\[a + b\]</div>'
    built.write_text(f"<article><h1>Lesson</h1>{equation}</article>", encoding="utf-8")

    def make(text):
        (tmp_path / "01.md").write_text(OPENING + text, encoding="utf-8")
        deck, book = read_deck(tmp_path / "01.md"), deck_offers.Book([tmp_path])
        make.sheet = sheet_page(deck, MEETING, book)
        return BeautifulSoup(deck_page(deck, MEETING, book), "html.parser").select("section")[1]

    return make


@pytest.mark.parametrize(
    ("words", "caption"), [("DOUBLED", "Paid claims, doubled"), ("Paid claims", "Paid claims")]
)
def test_some_words_or_a_whole_caption_name_an_output(make, words, caption):
    slide = make(f"@table {words}\nNotes: Words.")
    assert [found.text for found in slide.select("figcaption")] == [caption]


def test_a_value_suits_prose_and_formulas_and_a_pause_hides_what_follows(make):
    slide = make("It is {{ x:, }}.\n\n. . .\n\nOr $a = {{ x:, }}$.\n\nNotes: Say {{ x:, }}.")
    assert slide.select(".column > p")[0].text == "It is −1,234."
    assert slide.select(".fragment .math")[0].text == r"\(a = -1{,}234\)"
    assert "Say −1,234." in slide.select(".notes")[0].text


def test_a_sheets_answers_go_to_the_speaker_and_not_to_the_printer(make):
    slide = make("Notes: A.\n# Problems\nWhat is it?\n\nNotes: Seventeen.")
    assert "What is it?" in make.sheet and "Seventeen" not in make.sheet
    assert "Seventeen" in slide.find_next("section").select(".notes")[0].text


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("@table paid\nNotes: A.", 5, "matches 2"),
        ("@table reserves\nNotes: A.", 5, "matches 0"),
        ("@figure Premiums\nNotes: A.", 5, "matches 0"),
        ("@equation one\nNotes: A.", 5, "matches 0"),
        ("@picture x\nNotes: A.", 5, "'picture' has no meaning"),
        ("Words.", 4, "no 'Notes:'"),
        ("{{ y }}\nNotes: A.", 5, "comes to nan"),
        ("{{x}}\nNotes: A.", 5, "cannot read"),
        ("@use primer/nothing", 5, "no page"),
        (f"Notes: A.\n@lesson {PAGE}\nWords.", 7, "on no slide"),
        ("Notes: A.\n# Problems\n@table Premiums", 7, "which page"),
        ("Notes: A.\n# Problems\n@exercise primer-ex-factor", 7, "needs LESSON"),
        (f"Notes: A.\n# Problems\n@exercise none needs {PAGE}", 7, "no exercise"),
    ],
)
def test_a_fault_is_named_with_its_line(make, text, line, cause):
    with pytest.raises(DeckError, match=f"slides/01.md:{line}: .*{re.escape(cause)}"):
        make(text)
