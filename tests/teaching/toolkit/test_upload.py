import datetime

import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.teaching.toolkit import upload as module
from bayesreserve.teaching.toolkit.upload import Upload, example_file
from bayesreserve.teaching.toolkit.widget import STATIC


@pytest.fixture(autouse=True)
def new_kernel(monkeypatch):
    monkeypatch.setattr(module, "_CHOSEN", {})


def test_the_sample_files_are_the_cas_data():
    key = ("commercial_auto", 620)
    wide = br.inspect_file(example_file("paid_wide.csv"))
    np.testing.assert_array_equal(wide.triangle.values, br.cas_triangles()[key].values)
    assert wide.premium.tolist() == br.cas_premiums().loc[key].tolist()
    for company in (620, 2712):
        for value, measure in (("paid", "paid"), ("incurred", "case_incurred")):
            found = br.read_triangle(
                example_file("claims_long.csv"), value=value, where={"company": company}
            )
            expected = br.cas_triangles(measure)["commercial_auto", company]
            np.testing.assert_array_equal(found.values, expected.values)
    with pytest.raises(ValueError, match=r"paid_wide\.csv"):
        example_file("other.csv")


def test_a_chosen_file_replaces_the_sample_even_if_it_needs_options():
    upload = Upload(example_file("paid_wide.csv"))
    button, status, _ = upload.to_ipywidget().children
    assert "paid_wide.csv" in status.value
    for content, shown in [
        (b"year,1,2\n<i>a,5,8\n<i>b,6\n", "&lt;i&gt;a"),
        (b"year;1;2\n2021;1.234;2.345\n2022;1.456", "decimal="),
    ]:
        now = datetime.datetime.now(datetime.UTC)
        file = {"name": "<i>.csv", "type": "", "size": len(content), "last_modified": now}
        button.value = [file | {"content": memoryview(content)}]
        assert upload.source == content
        assert shown in status.value and "<i>" not in status.value


def test_running_the_cell_again_keeps_the_file_until_it_is_put_away():
    content = b"year,1,2\n2022,5,8\n2023,6\n"
    file = {"name": "mine.csv", "type": "", "size": len(content), "content": memoryview(content)}
    button = Upload(example_file("paid_wide.csv")).to_ipywidget().children[0]
    button.value = [file | {"last_modified": datetime.datetime.now(datetime.UTC)}]

    again = Upload(sample := example_file("paid_wide.csv"))
    _, status, back = again.to_ipywidget().children
    assert again.source == content and "mine.csv" in status.value
    assert Upload(other := example_file("claims_long.csv")).source is other
    back.click()
    assert again.source is sample and Upload(sample).source is sample
    assert "No file has been chosen" in status.value


def test_the_site_says_why_there_is_no_button(monkeypatch):
    upload = Upload(example_file("paid_wide.csv"))
    monkeypatch.delenv(STATIC, raising=False)
    assert "application/vnd.jupyter.widget-view+json" in upload._repr_mimebundle_()
    monkeypatch.setenv(STATIC, "1")
    assert set(upload._repr_mimebundle_()) == {"text/html", "text/plain"}
    assert "In Jupyter" in upload._repr_mimebundle_()["text/html"]
