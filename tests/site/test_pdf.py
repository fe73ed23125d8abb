"""The book on paper."""

import re
import shutil
import subprocess

import pytest
from bs4 import BeautifulSoup

from layout.built_pages import read_article
from outline.contents import ROOT, read_entries, read_pages
from pdf import make_pdf
from pdf.one_document import join_pages

# The tests share one printing, so they run in one process.
pytestmark = [pytest.mark.exhaustive, pytest.mark.xdist_group("pdf")]
PAGES = read_pages()


@pytest.fixture(scope="module")
def html(site):
    return join_pages(ROOT, site)


@pytest.fixture(scope="module")
def document(html):
    return BeautifulSoup(html, "html.parser")


@pytest.fixture(scope="module")
def pdf(browser, html):
    return make_pdf.print_book(browser, html)


def test_nothing_of_the_site_is_lost(site, document):
    articles = [read_article(site, page) for page in PAGES]
    kinds = [".br-widget .br-view", ".br-figure img", ".br-first", "div.math", ".solution", ".hint"]
    for kind in (*kinds, ".br-explanation", "table:not(.br-shaded *)"):
        assert len(document.select(kind)) == sum(len(each.select(kind)) for each in articles) > 0
    assert not document.select("body :is(script, input, select, details:not([open]))")


def test_no_answer_stands_beside_its_question(document):
    answers = ".solution, .hint, .br-explanation"
    assert document.select(answers) == document.select("body > article")[-1].select(answers) != []


def test_the_pdf_has_bookmarks_and_its_links_lead_within_it_or_to_the_web(pdf, document):
    assert pdf.startswith(b"%PDF-") and b"/Outlines" in pdf
    assert len(re.findall(rb"/Title [(<]", pdf)) >= len(document.select("h1, h2"))
    assert [u for u in re.findall(rb"/URI \((.*?)\)", pdf) if not u.startswith(b"http")] == []
    pages = make_pdf.destinations(pdf)
    assert {link["href"][1:] for link in document.select("a[href^='#']")} <= set(pages)
    starts = [pages[link["href"][1:]] for link in document.select(".contents a.h1")]
    assert len(starts) == len(read_entries()) + 1 and starts == sorted(set(starts))
    assert len(document.select(".contents a")) == len(PAGES) + 1  # and the answers


def test_the_printed_contents_give_the_pages_that_the_headings_are_on(pdf, document):
    if not shutil.which("pdftotext"):
        pytest.skip("Reading the PDF's text needs pdftotext, from Poppler.")
    text = subprocess.run(["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True).stdout
    sheets = ["", *(re.sub(r"\s", "", sheet) for sheet in text.decode().split("\f"))]
    pages = make_pdf.destinations(pdf)
    contents = "".join(sheets[2 : min(pages.values())])
    for link in document.select(".contents a:not(:has(.math))"):
        title, page = re.sub(r"\s", "", link.select("span")[1].text), pages[link["href"][1:]]
        assert f"{title}{page}" in contents
        assert title in sheets[page] and sheets[page].startswith(str(page))
    whole = "".join(sheets)
    assert whole.count("SolutiontoExercise") == len(document.select("div.solution"))
    assert not re.search(r"\\(frac|hat|sum|sigma)\b", whole)


def test_what_would_be_cut_off_is_refused(browser, html):
    wide = '<article id="wide"><p style="width: 30cm">Too wide</p></article>'
    with pytest.raises(ValueError, match=r"right edge:\nwide: .*Too wide"):
        make_pdf.print_book(browser, f"{html.partition('<body')[0]}<body>{wide}</body></html>")


def test_without_a_browser_the_message_says_what_to_do(monkeypatch, tmp_path):
    monkeypatch.setenv("BAYESRESERVE_BROWSER", str(tmp_path / "missing"))
    with pytest.raises(SystemExit, match="Install one, or set BAYESRESERVE_BROWSER"):
        make_pdf.main()
