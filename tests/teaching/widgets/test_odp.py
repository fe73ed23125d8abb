import numpy as np
import pytest

import bayesreserve as br
from bayesreserve.teaching.widgets import odp

PAID, PRIOR = br.load("wuthrich_merz_incremental"), br.load("wuthrich_merz_prior_ultimates")


def read(widget, name, **values):
    return float(widget.at(**values).readouts[name].replace(",", ""))


def test_the_two_modes_are_one_claim_apart():
    widget = odp.mode_and_mean_widget()
    assert read(widget, "Mode of λ", n=1) == 0
    assert read(widget, "Mode of λ", n=20) == 0.95
    assert read(widget, "Mean of λ", n=2, extra=0.5) == 1.25


def test_what_the_chapter_says_of_a_misjudged_prior():
    widget = odp.degree_of_information_widget(PAID, PRIOR)
    right, wrong = (read(widget, "Posterior mean", a=np.inf, change=c) for c in (0, 0.3))
    assert wrong - right > 2 * read(widget, "Root MSEP", a=np.inf, change=0.3)
    weak = [read(widget, "Posterior mean", a=100, change=c) for c in (0, 0.3)]
    assert 0 < weak[1] - weak[0] < (wrong - right) / 4
    assert read(widget, "Posterior mean", a=100, change=0.3, first=0) == weak[0]


def test_what_the_chapter_says_of_the_dispersion():
    widget = odp.dispersion_widget(PAID, PRIOR)
    low, high = (read(widget, "Root MSEP", a=0, multiple=x) for x in (1, 4))
    assert high / low == pytest.approx(2, rel=0.01)
    assert widget.at(multiple=1.5).readouts["MAP reserve, linear scale"] == "none"
    assert "development 9 is 15,813" in widget.at(multiple=1.5).note
    for a, moves in ((100, True), (np.inf, False)):
        low, high = (read(widget, "Posterior mean", a=a, multiple=x) for x in (1, 4))
        assert (high > low) == moves


def test_the_core_lessons_widgets_open_on_the_plan_and_speak_of_no_mode():
    blend = odp.degree_of_information_widget(PAID, PRIOR)
    classical = br.bornhuetter_ferguson(PAID, prior_ultimate=PRIOR).total_reserve
    assert read(blend, "Classical Bornhuetter-Ferguson") == round(classical)
    for view in (blend.at(), odp.dispersion_widget(PAID, PRIOR, linear_mode=False).at(multiple=4)):
        assert "mode" not in "".join(view.fragments())


@pytest.mark.parametrize("make", [odp.degree_of_information_widget, odp.dispersion_widget])
@pytest.mark.parametrize("name", ["raa", "mortgage", "general_liability"])
def test_widgets_suit_other_triangles_and_every_control_does_something(make, name):
    triangle = br.load(name)
    widget = make(triangle, br.chain_ladder(triangle).ultimate.mean())
    start = widget.at()
    assert start.charts
    for control in widget.controls:
        moved = widget.at(**{control.name: control.options[-1][1]})
        assert moved.fragments() != start.fragments()
