import pytest

from outline.contents import read_pages
from page_code import page_code, visible_cells

SHOWING = [page for page in read_pages() if visible_cells(page)]


@pytest.mark.parametrize("page", SHOWING)
def test_the_visible_cells_run_by_themselves_in_order(page):
    assert len(vars(page_code(page))) > 2  # more than Python's own two names
