"""What a release gives its users, made by calls that every later release must answer alike."""

import csv
import functools

import numpy as np
from bayesreserve.models.mack_simulation import simulate_mack
from bayesreserve.teaching.assignments import mark, write_assignments

import bayesreserve as br
from bayesreserve.teaching.course.exam import write_exam

PAID, PRIOR = br.load("wuthrich_merz_incremental"), br.load("wuthrich_merz_prior_ultimates")
PAIR = br.load("dahms_paid"), br.load("dahms_incurred")
STUDENTS = ["Zoë Ng", 20260417]
FITS = {
    "Mack": lambda: br.chain_ladder(PAID),
    "full Bayes": lambda: br.bayesian_chain_ladder(PAID, k=5),
    "bootstrap": lambda: br.odp_bootstrap(PAID, rng=1),
    "flat ODP": lambda: br.bayesian_odp(PAID, rng=1),
    "Gibbs": lambda: br.bayesian_odp(PAID, prior_ultimate=PRIOR, a=100, rng=1),
    "long Gibbs": lambda: br.bayesian_odp(PAID, prior_ultimate=PRIOR, a=10, draws=300_000, rng=1),
    "strong ODP": lambda: br.bayesian_odp(PAID, prior_ultimate=PRIOR, a=np.inf, rng=1),
    "Bornhuetter-Ferguson": lambda: br.bornhuetter_ferguson(PAID, prior_ultimate=PRIOR),
    "Hertig": lambda: br.hertig(PAIR[0]),
    "paid-incurred": lambda: br.paid_incurred_chain(*PAIR),
}
CAS = "workers_compensation", 1767
JUDGMENTS = {"exclude": [(PAID.origins[1], PAID.developments[0])], "latest": 5, "tail": 1.02}
FITS |= {
    "judgments": lambda: br.chain_ladder(PAID, **JUDGMENTS),
    "drifting": lambda: br.drifting_chain_ladder(PAID, rng=1),
    "drifting with incurred": lambda: br.drifting_chain_ladder(PAIR[0], incurred=PAIR[1], rng=1),
    "drifting on a CAS triangle": lambda: br.drifting_chain_ladder(br.cas_triangles()[CAS], rng=1),
}


def figures_of(fit):
    fit = fit()
    return [fit.total_reserve, fit.total_std_error, fit.quantile(0.9), *fit.sample(3, rng=2)]


def claimants():
    payments, mortality = [[100, 110, 120], [50, 60, 0]], [[0.1, 0.2, 0.5], [0.3, 0.3, 0.3]]
    return br.annuity_cash_flows(payments, mortality, cost_variance=0.1, economic_variance=0.01)


def portfolio():
    return br.cashflows.portfolio_cash_flows(claimants(), unreported_claims=4, contagion=0.25)


def back_test():
    squares = dict(list(br.cas_triangles(completed=True).items())[:2])
    return br.backtest.run(br.odp_bootstrap, squares, rng=1).outcomes.select_dtypes("number")


def mack_squares():
    return simulate_mack(br.Triangle([[9, 12], [8]]), [1.5], [0.2], 2, rng=1)


def margins():
    return [br.risk_margin(FITS[name]()).total for name in ("Mack", "judgments", "full Bayes")]


SEEDED = {name: functools.partial(figures_of, fit) for name, fit in FITS.items()} | {
    "claimants": lambda: claimants().simulate(3, rng=1).payments,
    "portfolio": lambda: portfolio().simulate(3, rng=1).payments,
    "back-test": back_test,
    "Mack's squares": mack_squares,
    "margins": margins,
    "one-year results": lambda: br.sample_cdr(FITS["full Bayes"](), 3, rng=1),
}


def store(folder):
    """Write what a user may have kept: exports, and a folder of assignments with its key."""
    kept = {"triangle": PAID, "result": br.chain_ladder(PAID)}
    kept["comparison"] = br.compare_methods(PAID, prior_ultimate=PRIOR, rng=1)
    for name, data in kept.items():
        for kind in ("csv", "xlsx"):
            br.export(data, folder / f"{name}.{kind}")
    write_assignments(STUDENTS, folder / "class", seed=2026)
    br.export(FITS["judgments"](), folder / "judgments.xlsx")


def store_course(folder):
    """Write an assignment on every topic, its filled forms, their marks, and an exam.

    The first student is always right. The second has the last answer wrong, and omits the first.
    """
    key = write_assignments(STUDENTS, folder / "course", seed=2027, topics=["all"])
    (folder / "returned").mkdir()
    for name, answers in key.iterrows():
        (form,) = (
            path
            for path in (folder / "course").rglob("answers.csv")
            if name in path.with_name("tasks.txt").read_text(encoding="utf-8")
        )
        head, *rows = csv.reader(form.read_text(encoding="utf-8").splitlines())
        rows = [[who, asked, f"{answers[asked]:.5g}"] for who, asked, _ in rows]
        if name != STUDENTS[0]:
            rows[0][2], rows[-1][2] = "", str(3 * float(rows[-1][2]))
        filled = folder / "returned" / f"{form.parent.name}.csv"
        with filled.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([head, *rows])
    mark(folder / "returned", folder / "course" / "answer-key.csv", out=folder / "marks")
    write_exam(folder / "exam", seed=2027)
