import pytest

from bayesreserve.teaching import add_question, check, exercises


@pytest.fixture(autouse=True)
def forget(monkeypatch):
    monkeypatch.setattr(exercises, "_ADDED", {})


@pytest.mark.parametrize("key", ["mine-ratio", "primer-my-ratio"])
def test_a_page_sets_its_own_question_and_may_set_it_again(key):
    add_question(key, 7)
    add_question(key, 1.5, {"Turn it over.": 2 / 3})
    assert check(key, 1.5) and not check(key, 7)
    assert check(key, 0.6667).message == "Not yet. Turn it over."
    assert check("primer-factor", 1.5)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("ratio", 1), "joined by hyphens"),
        (("primer-factor", 1), "choose another"),
        (("my-own", float("nan")), "answer"),
        (("my-own", "1"), "answer"),
        (("my-own", 1, [2]), "slips"),
        (("my-own", 1, {"Look again.": 1.0001}), "gives the right answer"),
    ],
)
def test_a_question_that_cannot_be_marked_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        add_question(*arguments)
