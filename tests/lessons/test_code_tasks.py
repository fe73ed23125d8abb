"""The coding tasks and their checker, as docs/code-tasks.md describes them."""

import json
import sys
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import bayesreserve as br
import other_solutions
from bayesreserve.teaching import check
from bayesreserve.teaching.coding import TASKS, checker, example, worked_out
from task_code import MISTAKES, OUTLINES, PAGE_OF, SOLUTIONS, defined, mistaken

pytestmark = pytest.mark.xdist_group("code tasks")  # so that the cases are worked out once
each_task = pytest.mark.parametrize("key", TASKS)
FACTORS = defined(SOLUTIONS["write-factors"], "factors")


def function(key, code):
    return defined(code, worked_out(key)["name"])


def arrays(case):
    return [np.array(value, float) for value in case["arguments"].values()]


def test_every_task_is_on_a_page_and_each_papers_chapter_has_two():
    assert TASKS.keys() == PAGE_OF.keys() == MISTAKES.keys()
    for chapter in "estimation-error full-bayes bayesian-odp tail-factors cash-flows".split():  # noqa: SIM905
        assert list(PAGE_OF.values()).count(f"{chapter}/write") >= 2


@each_task
def test_a_second_right_solution_passes(key):
    """The book's own passes on its page, which the tests of the chapters check."""
    feedback = check(key, getattr(other_solutions, worked_out(key)["name"]))
    assert feedback, feedback


@each_task
def test_real_mistakes_fail_and_between_them_earn_every_piece_of_feedback(key):
    said = ""
    for words, *changes in MISTAKES[key]:
        feedback = check(key, function(key, mistaken(key, *changes)))
        assert not feedback and words in feedback.message, (words, feedback)
        said += feedback.message
    assert [slip for slip in worked_out(key)["cases"][0]["slips"] if slip[1:] not in said] == []


@each_task
def test_the_outline_runs_does_not_pass_and_has_the_checkers_example(key):
    names, case = {}, worked_out(key)["cases"][0]
    exec(OUTLINES[key], names)
    assert not check(key, names[worked_out(key)["name"]])
    for name, value in zip(case["arguments"], arrays(case), strict=True):
        np.testing.assert_allclose(names[name], value, rtol=1e-12)
        assert not np.ndim(value) or names[name].dtype == float


def test_the_posterior_of_sigma_is_the_librarys_but_for_its_small_correction():
    for case in worked_out("write-sigma")["cases"]:
        before, after, d = arrays(case)
        pair = br.Triangle([*zip(before, after, strict=True), (100, np.nan)])
        k = d / br.bayesian_chain_ladder(pair, None).sigma_estimate.iloc[0]
        exact = br.bayesian_chain_ladder(pair, k).sigma_rms.iloc[0] ** 2
        # Stirling's remainder changes the log density by the sum of sigma^2 / (12 C).
        assert case["right"] == pytest.approx(exact, rel=case["right"] * np.sum(1 / before) / 6)


def test_one_years_ultimate_is_the_librarys_paid_incurred_chain():
    case = worked_out("write-paid-incurred")["cases"][0]
    Phi, _, _, nu2, tau2 = arrays(case)
    fit = br.paid_incurred_chain(
        *map(br.load, ["small_paid", "small_incurred"]),
        j_star=2,
        tau=tau2[0] ** 0.5,
        tail_variance=tau2[1],
        nu=nu2[0] ** 0.5,
        prior_mean=Phi[0],
        prior_sd=0,
    )
    assert case["right"] == pytest.approx(fit.ultimate.iloc[1])


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda C: pd.Series(FACTORS(C)), "Correct"),
        (lambda triangle, unused=0: np.ma.array(FACTORS(triangle), dtype="f4"), "Correct"),
        (lambda C: ..., "No answer yet"),
        (lambda C: None, "returned None"),
        (lambda C: "2, 1.2", "its type is str"),
        (lambda C: [[2], [1.2, 1.05]], "its type is list"),
        (lambda C: dict(enumerate(FACTORS(C))), "its type is dict"),
        (lambda C: (f for f in FACTORS(C)), "its type is generator"),
        (lambda C: FACTORS(C) + 0j, "not real numbers"),
        (lambda C: FACTORS(C)[:, None], "shape (3, 1)"),
        (lambda C: [], "returned 0 numbers"),
        (lambda C: [*FACTORS(C), 1], "here, 3 numbers"),
        (lambda C: np.ma.masked_less(FACTORS(C), 1.1), "returned NaN"),
        (lambda C: FACTORS(C) / 0, "infinite"),
        (lambda C: FACTORS(C).round(3), "Do not round"),
        (lambda C: FACTORS(br.load("small_paid").values), "no outside variable"),
        (lambda C: sys.exit(), "SystemExit"),
        (lambda C, f: f, "these arguments: factors(C)"),
        (np.array([2, 1.2, 1.05]), "the function itself"),
        (lambda C: C ^ 2, "x**2, not x^2"),
        (lambda C: float(C[0, 0]) ^ 2, "x**2, not x^2"),
        (lambda C: C(0), "f[j] for an entry"),
        (lambda C: C[4], "counts from 0"),
        (lambda C: C[0] / C[0, 1:], "different sizes"),
        (max, "raised an error"),
    ],
)
def test_whatever_a_function_returns_gets_a_verdict(answer, words):
    feedback = check("write-factors", answer)
    assert words in feedback.message and bool(feedback) == (words == "Correct")


def test_an_error_is_shown_as_text_with_its_line():
    def factors(C):
        raise ValueError("<b>no</b>")

    feedback = check("write-factors", factors)
    assert feedback.message.endswith(': raise ValueError("<b>no</b>")')
    assert f"ValueError: <b>no</b>\nLine {factors.__code__.co_firstlineno + 1}:" in feedback.message
    assert "<b>" not in feedback._repr_html_()


@pytest.mark.parametrize(("key", "which"), [("write-mack", -1), ("write-lifetimes", 0)])
def test_the_input_that_is_shown_repeats_the_result(key, which, capsys):
    code = mistaken(key, *MISTAKES[key][which][1:])
    feedback = check(key, function(key, code))
    exec(f"{code}\n{feedback.details}", {})
    digits = 4 if TASKS[key].draws else 6
    printed = [f"{float(x):.{digits}g}" for x in capsys.readouterr().out.split()]
    assert printed and all(x in feedback.message for x in printed)


@pytest.mark.parametrize(
    ("key", "by_hand"),
    [
        ("write-mack", ["S = [300, 450, 240]", "A = [110, 370, 744]", "G = [1.26, 1.05, 1]"]),
        ("write-bbmw", ["ultimates = [252, 315, 189, 277.2]"]),
        ("write-merz-wuthrich", [f"alpha = {checker.show([110 / 410, 150 / 600, 300 / 540])}"]),
        ("write-dispersion", [f"gamma = {checker.show(np.array([100, 100, 40, 12]) / 252)}"]),
        ("write-hertig", ["N = [3, 2, 1]", f"{np.log(252 / 240):.6g}]"]),
    ],
)
def test_a_mistake_without_a_name_gets_the_intermediate_values(key, by_hand):
    right = function(key, SOLUTIONS[key])
    message = check(key, lambda *arguments: 3 * right(*arguments)).message
    assert [words for words in by_hand if words not in message] == []


@each_task
def test_the_examples_result_is_in_plain_digits(key):
    assert "e+" not in example(key) and "e-" not in example(key)


def test_an_unknown_task_is_refused():
    with pytest.raises(ValueError, match="no exercise"):
        check("write-nothing", FACTORS)


@pytest.mark.parametrize(
    ("code", "words", "printed"),
    [
        (f"{SOLUTIONS['write-factors']}check('write-factors', factors)", "Correct", ""),
        ("def factors(C)\n  pass", "expected ':'.\nLine 1: def factors(C)", ""),
        ("print(1)\nx = np.ones(2)[5]", "size 2\nLine 2: x = np.ones(2)[5]", "1\n"),
        ("def factors(C):\n  print(len(C))\n  1 / 0", "zero\nLine 3: 1 / 0", "checked:]\n4\n"),
        ("print([np.ones(2).sum()])\nvariances()", "copy it in", "[2.0]\n"),
        ("import nowhere", "only NumPy", ""),
        ("input()", "cannot be used here", ""),
        (
            "for i in range(9999): print(i)",
            "begins: def factors(C):",
            "99\n\n[The rest is not shown.]",
        ),
        ("print('x' * 10**6)", "needs a function", "x\n[The rest is not shown.]"),
    ],
)
def test_the_pages_runner_reports_on_any_code(monkeypatch, code, words, printed):
    monkeypatch.setitem(sys.modules, "checker", checker)
    parts, task = [], json.dumps(worked_out("write-factors"))
    verdict = json.loads(import_module("browser.run_task").run(code, task, parts.append))
    assert words in verdict["message"]
    assert "".join(parts).endswith(printed) and len("".join(parts)) < 6100
