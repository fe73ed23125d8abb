"""Each task worked by hand. No answer depends on a simulation."""

from statistics import NormalDist
from typing import Any

import numpy as np

from ...models.chain_ladder import chain_ladder
from ...models.chain_ladder.mack_formulas import mack_rule
from ...models.full_bayes import bayesian_chain_ladder
from .portfolios import Portfolio
from .working import Ladder, Working, after, shown

# Relative tolerances. The tests work every task with rounded numbers, to show that they suffice.
FACTOR, AMOUNT, ERROR, ROUGH = 0.001, 0.005, 0.02, 0.05

_ULTIMATE = "That is the ultimate: take off what has been paid."
_ADDED = "Errors do not add: their squares do."
_LONG_TERM = "That is the error of the whole run-off, not of one year."
_NO_ESTIMATION = "That is the process error alone: add the estimation error."
_ONE_YEAR = (
    "Merz-Wüthrich terms by period, s_j² G_j² (L_j + L_j² / S_j) ((S_j + A_j) / (S_j + L_j))²"
)


def reserves(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    slips = {
        "That is the plain average of the link ratios: weight them by volume.": c.plain[0],
        "The youngest year has not completed the period: leave it out of the lower sum.": (
            c.next[0] / c.C[:, 0].sum()
        ),
        "That is the factor less 1.": c.f[0] - 1,
    }
    w.ask("first factor", f"{c.next[0]:,.0f} / {c.S[0]:,.0f}", c.next[0] / c.S[0], FACTOR, slips)
    U, paid = c.ultimates(), c.latest
    slips = {_ULTIMATE: U[-1], "That is next year's payment alone.": paid[-1] * (c.f[0] - 1)}
    formula = f"{shown(U[-1])} - {shown(paid[-1])}"
    R = w.ask("youngest year's reserve", formula, U[-1] - paid[-1], AMOUNT, slips)
    older = w.note("reserves of the older years", (U - paid)[:-1]).sum()
    slips = {_ULTIMATE: U.sum(), "The youngest year is missing.": older}
    w.ask("total reserve", f"{shown(older)} + {shown(R)}", older + R, AMOUNT, slips)


def mack(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    s2 = c.variances()
    process, estimation, one_year = c.terms(s2)
    n = np.arange(len(s2), 0, -1)
    biased = c.terms(s2 * np.maximum(n - 1, 1) / n)
    by_n = "Divide each column's sum of squares by n - 1, not by n."
    formula, value = "root of their sum", w.note("s_j² G_j² A_j", process).sum() ** 0.5
    p = w.ask("process error", formula, value, ERROR, {by_n: biased[0].sum() ** 0.5})
    alone = (c.ultimates()[1:] ** 2 @ np.cumsum((s2 / c.f**2 / c.S)[::-1])) ** 0.5
    slips = {
        "The years share their factors: add their covariances too.": alone,
        by_n: biased[1].sum() ** 0.5,
    }
    value = w.note("s_j² G_j² A_j² / S_j", estimation).sum() ** 0.5
    e = w.ask("estimation error", formula, value, ERROR, slips)
    formula, slips = f"root of {shown(p)}² + {shown(e)}²", {_ADDED: p + e, _NO_ESTIMATION: p}
    total = w.ask("root MSEP", formula, np.hypot(p, e), ERROR, slips)
    w.note("latest amounts L_j", c.latest[:0:-1])
    value = w.note(_ONE_YEAR, one_year).sum() ** 0.5
    w.ask("one-year root MSEP", "root of their sum", value, ERROR, {_LONG_TERM: total})


def estimation_errors(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    s2 = c.variances()
    T, u = w.note("Mack's terms T_j", c.terms(s2)[1]), w.note("u_j", s2 / (c.S * c.f**2))
    e = w.note("Mack's estimation error e", T.sum() ** 0.5)
    e = w.own.get("estimation error", e)
    exact = {
        name: chain_ladder(data.paid, estimation_error=name).total_parameter_error
        for name in ("mack", "bbmw", "gamma")
    }
    squares = "That is the difference of the squares: divide it by 2e."
    d = T @ after(u) / (2 * e)
    formula, gap = "Σ T_j (sum of the later u) / 2e", exact["bbmw"] - exact["mack"]
    d = w.ask("BBMW less Mack", formula, d, ROUGH, {squares: 2 * e * d}, gap)
    more = T @ u / (2 * e)
    slips = {squares: 2 * e * (d + more), "That is the excess over BBMW, not over Mack.": more}
    formula, gap = f"{shown(d)} + Σ T_j u_j / 2e", exact["gamma"] - exact["mack"]
    w.ask("gamma less Mack", formula, d + more, ROUGH, slips, gap)


def full_bayes(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    empirical, full = (bayesian_chain_ladder(data.paid, k=k) for k in (None, 5))
    process, estimation, _ = c.terms(c.variances())
    fixed = (process + estimation).sum() ** 0.5
    formula, slips = "Mack's root MSEP", {_NO_ESTIMATION: process.sum() ** 0.5}
    w.ask("empirical Bayes root MSEP", formula, fixed, ERROR, slips, empirical.total_std_error)
    sigma2 = w.note("posterior means of σ_j²", full.sigma_rms.to_numpy() ** 2)
    process, estimation, one_year = c.terms(w.note("these times f_j², as s_j²", sigma2 * c.f**2))
    slips = {"That keeps each σ at its estimate: average over its posterior.": fixed}
    value = w.note("s_j² G_j² (A_j + A_j² / S_j)", process + estimation).sum() ** 0.5
    w.ask("full Bayes root MSEP", "root of their sum", value, ERROR, slips, full.total_std_error)
    w.note("latest amounts L_j", c.latest[:0:-1])
    slips, exact = {_LONG_TERM: value}, full.total_one_year_std_error
    value = w.note(f"the new {_ONE_YEAR}", one_year).sum() ** 0.5
    w.ask("full Bayes one-year root MSEP", "root of their sum", value, ERROR, slips, exact)


def _fitted(data: Portfolio, c: Ladder, w: Working) -> Any:
    """The fitted means of the ODP model's increments."""
    U, K = c.ultimates(), np.nansum(data.paid.increments, axis=0)
    gamma = w.note("pattern γ_j, as column total over its ultimates", K / U.cumsum()[::-1])
    return w.keep(np.outer(U, gamma))


def odp(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    mean, seen = _fitted(data, c, w), data.paid.observed
    squares = np.nansum((data.paid.increments - mean) ** 2 / mean, axis=1)
    total = w.note("squared Pearson residuals, added by year", squares).sum()
    cells = seen.sum()
    freedom = cells - (2 * len(seen) - 1)
    slips = {"Divide by the cells less the parameters, not by the cells.": total / cells}
    phi = w.ask("dispersion", f"{shown(total)} / {freedom}", total / freedom, ERROR, slips)
    U = c.ultimates()
    R, using = U - c.latest, U[::-1].cumsum()[:-1]
    terms = [R.sum(), (R**2 / c.latest).sum(), using**2 @ ((c.next - c.S) / c.S**2 / c.f)]
    terms = w.note("the three terms of the MSEP, over φ", np.array(terms))
    formula, slips = f"root of {shown(phi)} × their sum", {_NO_ESTIMATION: (phi * terms[0]) ** 0.5}
    w.ask("ODP root MSEP", formula, (phi * sum(terms)) ** 0.5, ERROR, slips)


def bornhuetter_ferguson(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    m = w.note("prior ultimates m_i", data.loss_ratio * data.premium.to_numpy())
    beta = w.note("proportions paid β, by year", 1 / c.to_ultimate())
    R = w.note("(1 - β) m_i", (1 - beta) * m)

    def slips(years: slice) -> dict[str, float]:
        return {
            _ULTIMATE: (R + c.latest)[years].sum(),
            "Take the share still to be paid, 1 - β, not β.": (beta * m)[years].sum(),
            "Multiply the premium by the loss ratio.": R[years].sum() / data.loss_ratio,
            "That is the prior less the payments: use the pattern.": (m - c.latest)[years].sum(),
        }

    formula = f"{shown(1 - beta[-1])} × {shown(m[-1])}"
    last = w.ask("youngest year's BF reserve", formula, R[-1], AMOUNT, slips(np.s_[-1:]))
    formula = f"{shown(R[:-1].sum())} + {shown(last)}"
    w.ask("total BF reserve", formula, R[:-1].sum() + last, AMOUNT, slips(np.s_[:]))


def _log_normal(data: Portfolio, w: Working) -> tuple[Any, Any, Any]:
    """Hertig's ultimates, and each year's p and q."""
    C = data.paid.values
    xi = w.keep(np.log(w.keep(C[:, 1:] / C[:, :-1])))
    mean = w.note("average log link ratios", np.nanmean(xi, axis=0))
    nu2 = np.nanvar(xi[:, :-1], axis=0, ddof=1)
    nu2 = w.note("their variances ν_j²", np.append(nu2, mack_rule(*nu2[-2:])))
    growth, p, q = (
        w.note(f"{name}, by year", np.cumsum([0, *x[::-1]]))
        for name, x in (("Λ", mean), ("p", nu2), ("q", nu2 / np.arange(len(nu2), 0, -1)))
    )
    U = data.paid.latest_values * np.exp(growth + (p + q) / 2)
    return w.note("Hertig's ultimates U_i", U), p, q


def hertig(data: Portfolio, w: Working) -> None:
    (U, p, q), paid = _log_normal(data, w), data.paid.latest_values.sum()
    medians = U @ np.exp(-(p + q) / 2) - paid
    slips = {_ULTIMATE: U.sum(), "That adds medians: put half the variance in.": medians}
    w.ask("Hertig reserve", f"{shown(U.sum())} - {shown(paid)}", U.sum() - paid, AMOUNT, slips)
    process = w.note("process variance", U**2 @ (np.exp(q) * np.expm1(p)))
    estimation = w.note("sum over all pairs", U @ np.expm1(np.minimum.outer(q, q)) @ U)
    slips = {
        _NO_ESTIMATION: process**0.5,
        "The pairs of different years are missing.": (process + U**2 @ np.expm1(q)) ** 0.5,
    }
    w.ask("Hertig root MSEP", "root of their sum", (process + estimation) ** 0.5, ERROR, slips)


def selections(data: Portfolio, w: Working) -> None:
    c, tail = Ladder(data.paid, w), data.draws("tail").pick(1.02, 1.06, 0.005)
    i = int(np.nanargmax(c.C[:, 1] / c.C[:, 0]))
    w.given.append(f"The odd year is {data.paid.origins[i]}, and the tail factor is {tail}.")
    top, bottom = c.next[0] - c.C[i, 1], c.S[0] - c.C[i, 0]
    slips = {"The year must leave the lower sum too.": top / c.S[0], "It is still in.": c.f[0]}
    f = w.ask("selected factor", f"{top:,.0f} / {bottom:,.0f}", top / bottom, FACTOR, slips)
    U, paid = c.ultimates(), c.latest.sum()
    total = w.note("ultimates in all, with that factor", U[:-1].sum() + U[-1] * f / c.f[0])
    slips = {
        "The tail multiplies the ultimates, not the reserve.": tail * (total - paid),
        "The oldest year has a tail too.": tail * total - paid - (tail - 1) * U[0],
        _ULTIMATE: tail * total,
    }
    formula = f"{tail} × {shown(total)} - {shown(paid)}"
    w.ask("selected reserve", formula, tail * total - paid, AMOUNT, slips)


def cape_cod(data: Portfolio, w: Working) -> None:
    c, premium = Ladder(data.paid, w), data.premium.to_numpy()
    beta, paid = w.note("proportions paid β, by year", 1 / c.to_ultimate()), c.latest.sum()
    used = w.note("used-up premium, Σ β × premium", beta @ premium)
    slips = {"Divide by the used-up premium, not by all of it.": paid / premium.sum()}
    ratio = w.ask("Cape Cod loss ratio", f"{paid:,.0f} / {shown(used)}", paid / used, AMOUNT, slips)
    left = w.note("Σ (1 - β) × premium", (1 - beta) @ premium)
    slips = {"That uses the planned loss ratio.": data.loss_ratio * left}
    w.ask("Cape Cod reserve", f"{shown(ratio)} × {shown(left)}", ratio * left, AMOUNT, slips)


def replicate(data: Portfolio, w: Working) -> None:
    # The cell is the worst fitted of its column, so that its residual is no small difference.
    X, exact = data.paid.increments, Working()
    fit = _fitted(data, Ladder(data.paid, exact), exact)
    i = int(np.nanargmax(abs(X - fit)[:, 1] / fit[:, 1]))
    w.given.append(f"The cell is that of {data.paid.origins[i]} in development year 1.")
    means = _fitted(data, Ladder(data.paid, w), w)
    slips = {"That is cumulative: the model is for increments.": means[i, :2].sum()}
    mean = w.ask("fitted mean", "its ultimate × γ_1", means[i, 1], AMOUNT, slips)
    r, scale = (X[i, 1] - mean) / mean**0.5, (55 / 36) ** 0.5
    formula = f"({shown(X[i, 1])} - {shown(mean)}) / root of {shown(mean)} × root of 55 / 36"
    slips = {"Scale it by the root of cells over degrees of freedom.": r}
    r = w.ask("scaled residual", formula, r * scale, ROUGH, slips)
    first = X[-1, 0]  # the youngest year's one cell is fitted exactly
    formula = f"{shown(first)} + {shown(r)} × root of {shown(first)}"
    slips = {"Multiply the residual by the root of the new cell's mean.": first + r}
    w.ask("pseudo-increment", formula, first + r * first**0.5, ERROR / 2, slips)


def risk_measures(data: Portfolio, w: Working) -> None:
    draw, fit = data.draws("replicates"), chain_ladder(data.paid)
    cv = fit.total_std_error / fit.total_reserve
    totals = np.array([round(draw.log_normal(fit.total_reserve, cv), -2) for _ in range(10)])
    w.given.append(f"The totals are {'; '.join(f'{x:,.0f}' for x in totals)}.")
    worst = w.note("the worst three", np.sort(totals)[-3:])
    slips = {"That is a quantile: average the outcomes beyond it.": np.sort(totals)[-4]}
    w.ask("expected shortfall", "their mean", worst.mean(), FACTOR, slips)
    mean = w.note("mean of the ten", totals.mean())
    sd = w.note("their standard deviation", ((totals - mean) @ (totals - mean) / 9) ** 0.5)
    slips = {"Divide by the root of n.": sd, "Divide by the root of n, not by n.": sd / 10}
    error = w.ask("Monte Carlo error", f"{shown(sd)} / root of 10", sd / 10**0.5, ERROR, slips)
    formula, slips = f"10 × ({shown(error)} / 50)²", {"It falls like 1 / root n.": error / 5}
    w.ask("replicates needed", formula, 10 * (error / 50) ** 2, ERROR, slips)


def gibbs(data: Portfolio, w: Working) -> None:
    draw, c = data.draws("gibbs"), Ladder(data.paid, w)
    a, phi, rho = draw.pick(40, 160, 10), draw.pick(100, 300, 10), draw.pick(0.4, 0.8, 0.05)
    w.given.append(f"Take a = {a:g}, a dispersion of {phi:g}, and r = {rho}.")
    m = w.note("prior ultimates m_i", data.loss_ratio * data.premium.to_numpy())
    P, beta = c.latest[-1], w.note("the youngest year's β", 1 / c.to_ultimate()[-1])
    formula, slips = f"{a:g} + {shown(P)} / {phi:g}", {"Add the prior's a.": P / phi}
    shape = w.ask("shape of the size", formula, a + P / phi, AMOUNT, slips)
    rate = w.note("rate a / m + β / φ", a / m[-1] + beta / phi)
    slips = {"That is shape × rate: the mean is shape / rate.": shape * rate}
    w.ask("mean of the size", f"{shown(shape)} / {shown(rate)}", shape / rate, AMOUNT, slips)
    z = m[-1] * beta / (m[-1] * beta + a * phi)
    w.ask("weight of the payments", "mβ / (mβ + aφ)", z, AMOUNT, {"That is the plan's.": 1 - z})
    K, M = c.next[0] - c.S[0], m[:-1].sum()
    slips = {"The youngest year is not observed in that column.": K / m.sum()}
    w.ask("mean of the share", f"K_1 / M_1 = {shown(K)} / {shown(M)}", K / M, AMOUNT, slips)
    slips = {
        "Add the correlations at all lags, not the first alone.": 10_000 / (1 + 2 * rho),
        "Each correlation counts twice.": 10_000 * (1 - rho),
    }
    formula = "10,000 / (1 + 2r / (1 - r))"
    w.ask("effective sample size", formula, 10_000 * (1 - rho) / (1 + rho), AMOUNT, slips)


def paid_incurred(data: Portfolio, w: Working) -> None:
    draw, paid = data.draws("incurred"), data.paid.latest_values
    C, H = paid[0], round(paid[0] * draw.uniform(1.06, 1.12))
    nu, tau = draw.pick(0.02, 0.04, 0.005), draw.pick(0.03, 0.05, 0.005)
    w.given.append(f"The incurred claims are {H:,}, with ν = {nu} and τ = {tau} for the tail.")
    ratio = w.note("incurred over paid", H / C)
    slips = {"Add half of τ².": np.log(ratio), "Take the logarithm.": ratio - 1 + tau**2 / 2}
    formula = f"log {shown(ratio)} + {tau}² / 2"
    reading = w.ask("reading", formula, np.log(ratio) + tau**2 / 2, AMOUNT, slips)
    z = nu**2 / (nu**2 + tau**2)
    slips = {"The paid variance goes on top.": 1 - z, "Use variances.": nu / (nu + tau)}
    w.ask("weight of the reading", "ν² / (ν² + τ²)", z, AMOUNT, slips)
    formula, value = f"exp({shown(reading)} + ν² + τ² / 2)", np.exp(reading + nu**2 + tau**2 / 2)
    tail = w.ask("tail factor", formula, value, FACTOR, {"Allow for the variances.": ratio})
    # With a flat prior the oldest year has p + q = τ², whatever its weight.
    oldest = w.note("the oldest year's ultimate", C * np.exp(reading + tau**2 / 2))
    others = _log_normal(data, w)[0][1:].sum()
    formula = f"{shown(oldest)} + {shown(tail)} × {shown(others)} - {shown(paid.sum())}"
    slips = {
        _ULTIMATE: oldest + tail * others,
        "The tail multiplies the ultimates.": oldest - C + tail * (others - paid[1:].sum()),
    }
    w.ask("reserve with a tail", formula, oldest + tail * others - paid.sum(), ERROR / 2, slips)


def claimants(data: Portfolio, w: Working) -> None:
    draw = data.draws("claimants")
    N, b, cost = draw.pick(20, 60, 5), draw.pick(20, 90, 5), draw.pick(0.02, 0.05, 0.005)
    q = np.array([draw.pick(low, low + 0.09, 0.01) for low in (0.05, 0.15, 0.25)])
    w.given.append(f"There are {N:g} claimants, b = {b:g}, q = {shown(q)}, and v = {cost}.")
    p = w.note("chances of being alive, p_t", np.cumprod(1 - q))
    slips = {"To be paid, a claimant must survive every earlier year too.": b * (1 - q).sum()}
    mean = w.ask("mean of one claim", f"{b:g} × Σ p_t", b * p.sum(), AMOUNT, slips)
    grid = b**2 * np.minimum.outer(p, p) * (1 - np.maximum.outer(p, p))
    rows = w.note("row sums of b² × alive in the later year × dead in the earlier", grid.sum(1))
    slips = {"The years are correlated: add the whole grid.": grid.trace()}
    V = w.ask("variance of one claim", "their sum", rows.sum(), ERROR / 2, slips)
    excess = w.note("exp(v) - 1", np.expm1(cost))
    process = w.note("process variance, N exp(v) × variance", N * (1 + excess) * V)
    shared = w.note("parameter variance, (N × mean)² (exp(v) - 1)", (N * mean) ** 2 * excess)
    slips = {
        "The cost factor is missing.": (N * V) ** 0.5,
        "All share one cost factor: its variance grows like N².": (process + shared / N) ** 0.5,
    }
    value = (process + shared) ** 0.5
    w.ask("standard error of the book", "root of their sum", value, ERROR, slips)
    w.ask("floor of the cv", "root of exp(v) - 1", excess**0.5, ERROR)


def percentiles(data: Portfolio, w: Working) -> None:
    draw = data.draws("percentiles")
    reserve, error = draw.pick(20_000, 60_000, 500), draw.pick(2000, 5000, 100)
    z = draw.pick(0.3, 1.1, 0.01) * draw.pick(-1, 1, 2)
    outcome = round(reserve + z * error)
    others = [draw.pick(0.01, 0.04, 0.01), draw.pick(0.96, 0.99, 0.01)]
    others = [*(round(0.06 + 0.88 * draw.uniform(0, 1) ** 2, 2) for _ in range(6)), *others]
    others.insert(2, draw.pick(0.01, 0.08, 0.07))
    w.given.append(
        f"The nine percentiles are {shown(others)}. The tenth portfolio had a reserve of "
        f"{reserve:,} with a root MSEP of {error:,}, and went on to pay {outcome:,}."
    )
    u = NormalDist().cdf(w.note("standardised outcome", (outcome - reserve) / error))
    slips = {"That is the chance of a higher outcome.": 1 - u}
    U = np.sort([*others, w.ask("percentile", "its normal probability", u, AMOUNT, slips)])
    above = w.note("l / 10 less the sorted percentiles", np.round(np.arange(1, 11) / 10 - U, 10))
    below = w.note("the percentiles less (l - 1) / 10", np.round(0.1 - above, 10))
    slips = {"Look at both the top and the foot of each jump.": min(above.max(), below.max())}
    w.ask("KS distance", "the largest of these", max(*above, *below), ERROR / 2, slips)
    inside = float(np.mean((U >= 0.05) & (U <= 0.95)))
    slips = {"That is the share outside.": 1 - inside}
    w.ask("coverage", "the share between 0.05 and 0.95", inside, FACTOR, slips)
    gaps = abs(reserve + error * np.array([-1.5, 0, 1.5]) - outcome)
    miss = w.note("mean distance from the outcome", gaps @ [0.25, 0.5, 0.25])
    apart = w.note("mean distance between two draws", 0.75 * 1.5 * error)
    slips = {"Take off the allowance.": miss, "The allowance is half of that.": miss - apart}
    w.ask("CRPS", f"{shown(miss)} - {shown(apart)} / 2", miss - apart / 2, AMOUNT, slips)


def neighbours(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    C = c.latest[-1]
    kappa = round(C * data.draws("kappa").uniform(1.5, 3), -2)
    w.given.append(f"Take κ = {kappa:,.0f}.")
    beta = w.note("proportions paid β, by year", 1 / c.to_ultimate())
    omega = 0.5 ** np.arange(len(beta) - 1)[::-1]
    top = w.note("Σ ω × latest amount, with ω = ..., 1/4, 1/2, 1", omega @ c.latest[:-1])
    bottom = w.note("Σ ω × β", omega @ beta[:-1])
    alike = c.latest[:-1].sum() / beta[:-1].sum()
    slips = {
        "That is an ultimate: multiply by the proportion paid in the first column.": top / bottom,
        "The weights halve with each further accident year.": beta[-1] * alike,
        "The year itself gets no weight.": beta[-1] * (top + C) / (bottom + beta[-1]),
    }
    formula = f"{shown(beta[-1])} × {shown(top)} / {shown(bottom)}"
    N = w.ask("neighbours' amount", formula, beta[-1] * top / bottom, AMOUNT, slips)
    z = w.note("the year's own weight, N / (N + κ)", N / (N + kappa))
    slips = {"The weight z goes to the year's own amount.": z * N + (1 - z) * C}
    formula = f"{shown(z)} × {shown(C)} + {shown(1 - z)} × {shown(N)}"
    w.ask("base", formula, z * C + (1 - z) * N, AMOUNT, slips)


def _trend(data: Portfolio, j: int, w: Working) -> tuple[Any, Any, Any]:
    """For the known cells of one period: x, the mean m without a trend, and the surprise X - m."""
    i = np.arange(len(data.paid.origins) - 1 - j)
    B, X = data.paid.values[i, j], data.paid.increments[i, j + 1]
    rate = w.note("the development rate K / S", X.sum() / B.sum())
    x = i - w.note("the average year, weighted by the bases, with the oldest as 0", B @ i / B.sum())
    m = w.note("expected payments m", B * rate)
    return x, m, w.note("surprises X - m", X - m)


def drift(data: Portfolio, w: Working) -> None:
    # Of the first four steps the one with most trend, so that its slope is no small difference.
    trends = [_trend(data, j, Working()) for j in range(4)]
    j = int(np.argmax([abs(x @ surprise) / (abs(x) @ m) for x, m, surprise in trends]))
    phi = data.draws("lump").pick(200, 500, 10)
    w.given.append(f"Use the step from development year {j} to {j + 1}, and take φ = {phi:g}.")
    x, m, surprise = _trend(data, j, w)
    top, bottom = w.note("Σ x (X - m)", x @ surprise), w.note("Σ m x²", m @ x**2)
    cumulative = bottom + data.paid.values[: len(x), j] @ x**2
    slips = {"X and m are the period's payments, not cumulative amounts.": top / cumulative}
    g = w.ask("estimated drift", f"{shown(top)} / {shown(bottom)}", top / bottom, ERROR, slips)
    variance = w.note("its variance, φ / Σ m x²", phi / bottom)
    z = 0.05**2 / (0.05**2 + variance)
    slips = {
        "That is the prior's weight.": 1 - z,
        "The prior's variance is the square of 0.05.": 0.05 / (0.05 + variance),
    }
    z = w.ask("weight of the drift", f"0.05² / (0.05² + {shown(variance)})", z, ERROR, slips)
    slips = {"That is the data's own estimate: shrink it towards 0.": g}
    w.ask("posterior drift", f"{shown(z)} × {shown(g)}", z * g, ERROR, slips)


def _payments(c: Ladder, w: Working) -> Any:
    """The chain ladder's payments in each future year."""
    B, amounts = np.zeros(len(c.f)), c.latest[:0:-1]
    for year in range(len(B)):  # the youngest origin comes first, and takes the step `year`
        B[year] = amounts @ (c.f[year:] - 1)
        amounts = w.keep(amounts * c.f[year:])[:-1]
    w.note("expected payments, by future year", B)
    return B


def shocks(data: Portfolio, w: Working) -> None:
    size = data.draws("shock").pick(0.1, 0.3, 0.02)
    w.given.append(f"Take σ_W = {size}.")
    B = _payments(Ladder(data.paid, w), w)
    T = w.note("still to be paid from each year on, T_t", B + after(B))
    first = np.expm1(size**2)  # each bracket is exp(σ_W²) times the one before
    brackets = w.note(
        "exp(t σ_W²) - exp((t - 1) σ_W²)", first * np.exp(size**2 * np.arange(len(B)))
    )
    slips = {
        "A shock stays: it strikes all that is paid from its year on.": (B**2 @ brackets) ** 0.5,
        "The years share their shocks, so are correlated.": (B**2 @ brackets.cumsum()) ** 0.5,
        "That is the first shock alone: each year brings another.": T[0] * first**0.5,
    }
    value = w.note("T_t² times these", T**2 * brackets).sum() ** 0.5
    w.ask("error from shocks", "root of their sum", value, ERROR, slips)


def capital(data: Portfolio, w: Working) -> None:
    c, rate = Ladder(data.paid, w), data.draws("rate").pick(0.02, 0.05, 0.005)
    w.given.append(f"The rate of interest is {rate:.1%} a year.")
    B, t = _payments(c, w), np.arange(len(c.f))
    B[0] = w.ask("next year's payments", "the first of them", B[0], AMOUNT)
    v = w.note("discount factors to mid-year", (1 + rate) ** -(t + 0.5))
    slips = {
        "That is not discounted.": B.sum(),
        "Payments fall at mid-year, not at the end.": B @ v / (1 + rate) ** 0.5,
        "Payments fall at mid-year, not at the start.": B @ v * (1 + rate) ** 0.5,
    }
    w.ask("discounted reserve", "their sum with these weights", B @ v, AMOUNT, slips)
    process, estimation, one_year = c.terms(c.variances())
    error = w.note("Merz-Wüthrich root MSEP", one_year.sum() ** 0.5)
    error, z = w.own.get("one-year root MSEP", error), NormalDist().inv_cdf(0.995)
    slips = {_LONG_TERM: z * (process + estimation).sum() ** 0.5, "Multiply by 2.576.": error}
    K = w.ask("capital", f"2.576 × {shown(error)}", z * error, ERROR, slips)
    held = np.array([B[year:] @ v[: len(B) - year] for year in t])
    held = w.note("discounted reserve at the start of each year", held)
    years = held @ (1 + rate) ** -(t + 1.0) / held[0]
    years = w.note("sum of their shares of the first, discounted from each year's end", years)
    slips = {
        "That is one year's cost: capital is held until the end.": 0.06 * K / (1 + rate),
        "Discount each year's cost.": 0.06 * K * held.sum() / held[0],
        "A year's cost falls at its end.": 0.06 * K * years * (1 + rate),
    }
    w.ask("risk margin", f"0.06 × {shown(K)} × {shown(years)}", 0.06 * K * years, ERROR, slips)
