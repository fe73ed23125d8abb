"""Each task worked by hand. No answer depends on a simulation."""

from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np

from ...models.chain_ladder import chain_ladder
from ...models.chain_ladder.mack_formulas import mack_rule
from ...models.full_bayes import bayesian_chain_ladder
from .portfolios import Portfolio
from .working import Ladder, Working, after, put, shown

# Relative tolerances. The tests work every task with rounded numbers, to show that they suffice.
FACTOR, AMOUNT, ERROR, ROUGH = 0.001, 0.005, 0.02, 0.05

_ULTIMATE = "That is the ultimate: take off what has been paid."
_ADDED = "Errors do not add: their squares do."
_LONG_TERM = "That is the error of the whole run-off, not of one year."
_NO_ESTIMATION = "That is the process error alone: add the estimation error."
_ONE_YEAR = "Merz-Wüthrich terms M_j, or s_j² G_j² (L_j + L_j² / S_j) ((S_j + A_j) / (S_j + L_j))²"
_PRIOR = "prior ultimates m_i, the premiums times the planned loss ratio"


def _root(terms: Any) -> str:
    return put("the root of their sum: √({})", terms)


def _tails(x: Any) -> list[Any]:
    return [x[k:] for k in range(len(x))]


def _added(how: str, *rows: Any) -> str:
    return " + ".join(put(how, *each) for each in zip(*rows, strict=True))


_products = partial(_added, "{} × {}")


def reserves(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    slips = {
        "That is the plain average of the link ratios: weight them by volume.": c.plain[0],
        "The youngest year has not completed the period: leave it out of the lower sum.": (
            c.next[0] / c.C[:, 0].sum()
        ),
        "That is the factor less 1.": c.f[0] - 1,
    }
    formula = put("Column 1 over the same years of column 0: ({}) / ({})", c.C[:, 1], c.C[:-1, 0])
    w.ask("first factor", formula, c.next[0] / c.S[0], FACTOR, slips)
    U, paid = c.ultimates(), c.latest
    slips = {_ULTIMATE: U[-1], "That is next year's payment alone.": paid[-1] * (c.f[0] - 1)}
    formula = f"{shown(U[-1])} - {shown(paid[-1])}"
    R = w.ask("youngest year's reserve", formula, U[-1] - paid[-1], AMOUNT, slips)
    older = w.note("reserves of the older years", (U - paid)[:-1]).sum()
    slips = {_ULTIMATE: U.sum(), "The youngest year is missing.": older}
    slips["Those are next year's payments alone."] = paid[:0:-1] @ (c.f - 1)
    formula = f"each ultimate less its payments: {_added('({} - {})', U, paid)}"
    w.ask("total reserve", formula, older + R, AMOUNT, slips)


def mack(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    s2 = c.variances()
    process, estimation, one_year = c.terms(s2)
    n = np.arange(len(s2), 0, -1)
    biased = c.terms(s2 * np.maximum(n - 1, 1) / n)
    by_n = "Divide each column's sum of squares by n - 1, not by n."
    G, A, L = c.growth(), c.passing(), c.latest[:0:-1]
    P = w.note("process variances P_j, or s_j² G_j² A_j", process, "{} × {}² × {}", s2, G, A)
    p = w.ask("process error", _root(P), P.sum() ** 0.5, ERROR, {by_n: biased[0].sum() ** 0.5})
    alone = (c.ultimates()[1:] ** 2 @ np.cumsum((s2 / c.f**2 / c.S)[::-1])) ** 0.5
    slips = {
        "The years share their factors: add their covariances too.": alone,
        by_n: biased[1].sum() ** 0.5,
    }
    what = "squared estimation errors T_j, or s_j² G_j² A_j² / S_j"
    value = w.note(what, estimation, "{} × {}² × {}² / {}", s2, G, A, c.S).sum() ** 0.5
    e = w.ask("estimation error", _root(estimation), value, ERROR, slips)
    formula = put("the root of the sum of their squares: √({}² + {}²)", p, e)
    slips = {_ADDED: p + e, _NO_ESTIMATION: p, "That is the estimation error alone.": e}
    total = w.ask("root MSEP", formula, np.hypot(p, e), ERROR, slips)
    w.note("latest amounts L_j", L)
    how = "{0} × {1}² × ({2} + {2}² / {3}) × (({3} + {4}) / ({3} + {2}))²"
    value = w.note(_ONE_YEAR, one_year, how, s2, G, L, c.S, A).sum() ** 0.5
    unrevised = (s2 @ (G**2 * (L + L**2 / c.S))) ** 0.5
    slips = {_LONG_TERM: total, "The younger years get revised factors too.": unrevised}
    w.ask("one-year root MSEP", _root(one_year), value, ERROR, slips)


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
    s2 = w.note("new s_j², or f_j² times these means", sigma2 * c.f**2, "{}² × {}", c.f, sigma2)
    (process, estimation, one_year), G, A = c.terms(s2), c.growth(), c.passing()
    slips = {"That keeps each σ at its estimate: average over its posterior.": fixed}
    slips[_NO_ESTIMATION] = process.sum() ** 0.5
    what, how = "terms V_j, or s_j² G_j² (A_j + A_j² / S_j)", "{0} × {1}² × ({2} + {2}² / {3})"
    value = w.note(what, terms := process + estimation, how, s2, G, A, c.S).sum() ** 0.5
    w.ask("full Bayes root MSEP", _root(terms), value, ERROR, slips, full.total_std_error)
    w.note("latest amounts L_j", c.latest[:0:-1])
    slips, exact = {_LONG_TERM: value}, full.total_one_year_std_error
    value = w.note(f"the new {_ONE_YEAR}", one_year).sum() ** 0.5
    w.ask("full Bayes one-year root MSEP", "root of their sum", value, ERROR, slips, exact)


def _fitted(data: Portfolio, c: Ladder, w: Working) -> Any:
    """The fitted means of the ODP model's increments."""
    U, K = c.ultimates(), np.nansum(data.paid.increments, axis=0)
    what = "pattern γ_j, each column's incremental payments over its years' ultimates"
    parts = data.paid.increments.T, np.where(data.paid.observed.T, U, np.nan)
    gamma = w.note(what, K / U.cumsum()[::-1], "({}) / ({})", *parts)
    return w.keep(np.outer(U, gamma))


def odp(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    mean, seen = _fitted(data, c, w), data.paid.observed
    squares = np.nansum((data.paid.increments - mean) ** 2 / mean, axis=1)
    total = w.note("squared Pearson residuals, added by year", squares).sum()
    n, cells = len(seen), seen.sum()
    freedom = cells - (2 * n - 1)
    what = "degrees of freedom, the cells less the coefficients (the rows and columns, less one)"
    w.note(what, freedom, "{0} - ({1} + {1} - 1)", cells, n)
    slips = {"Divide by the cells less the coefficients, not by the cells.": total / cells}
    formula = put("the sum of squares over the degrees of freedom: ({}) / {}", squares, freedom)
    phi = w.ask("dispersion", formula, total / freedom, ERROR, slips)
    U = c.ultimates()
    R, using = U - c.latest, U[::-1].cumsum()[:-1]
    terms = [R.sum(), (R**2 / c.latest).sum(), using**2 @ ((c.next - c.S) / c.S**2 / c.f)]
    terms = w.note("the three terms of the MSEP, over φ", np.array(terms))
    formula, slips = f"root of {shown(phi)} × their sum", {_NO_ESTIMATION: (phi * terms[0]) ** 0.5}
    w.ask("ODP root MSEP", formula, (phi * sum(terms)) ** 0.5, ERROR, slips)


def _prior(data: Portfolio, w: Working) -> Any:
    premium = data.premium.to_numpy()
    return w.note(_PRIOR, data.loss_ratio * premium, "{} × {}", premium, data.loss_ratio)


def bornhuetter_ferguson(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    m, beta = _prior(data, w), c.proportions()
    R = w.note("(1 - β) m_i", (1 - beta) * m)

    def slips(years: slice) -> dict[str, float]:
        return {
            _ULTIMATE: (R + c.latest)[years].sum(),
            "Take the share still to be paid, 1 - β, not β.": (beta * m)[years].sum(),
            "Multiply the premium by the loss ratio.": R[years].sum() / data.loss_ratio,
            "That is the prior less the payments: use the pattern.": (m - c.latest)[years].sum(),
        }

    formula = put("The unpaid proportion of the prior ultimate: (1 - {}) × {}", beta[-1], m[-1])
    last = w.ask("youngest year's BF reserve", formula, R[-1], AMOUNT, slips(np.s_[-1:]))
    formula = f"{shown(R[:-1].sum())} + {shown(last)}"
    w.ask("total BF reserve", formula, R[:-1].sum() + last, AMOUNT, slips(np.s_[:]))


def _log_normal(data: Portfolio, w: Working) -> tuple[Any, Any, Any]:
    """Hertig's ultimates, and each year's p and q."""
    C = data.paid.values
    xi = w.keep(np.log(w.keep(C[:, 1:] / C[:, :-1])))
    mean = w.note("average log link ratios m_j", np.nanmean(xi, axis=0))
    nu2 = np.nanvar(xi[:, :-1], axis=0, ddof=1)
    nu2 = w.note("their variances ν_j²", np.append(nu2, mack_rule(*nu2[-2:])))
    what = "log growth Λ, each year's sum of the averages to come"
    growth = w.note(what, np.cumsum([0, *mean[::-1]]), "{}", [0, *_tails(mean)[::-1]])
    p = w.note("process variances p, by year", np.cumsum([0, *nu2[::-1]]))
    q = w.note("parameter variances q, by year", np.cumsum([0, *nu2[::-1] / range(1, len(C))]))
    paid, how = data.paid.latest_values, "{} × exp({} + ({} + {}) / 2)"
    U = paid * np.exp(growth + (p + q) / 2)
    return w.note("ultimates U_i, as log-normal means", U, how, paid, growth, p, q), p, q


def hertig(data: Portfolio, w: Working) -> None:
    (U, p, q), paid = _log_normal(data, w), data.paid.latest_values.sum()
    medians = U @ np.exp(-(p + q) / 2) - paid
    slips = {_ULTIMATE: U.sum(), "That adds medians: put half the variance in.": medians}
    formula = put("the ultimates less the payments: {} - ({})", U, data.paid.latest_values)
    w.ask("Hertig reserve", formula, U.sum() - paid, AMOUNT, slips)
    how = _added("{}² × exp({}) × (exp({}) - 1)", U[1:], q[1:], p[1:])
    what = "process variance, Σ U² exp(q) (exp(p) - 1)"
    process = w.note(what, U**2 @ (np.exp(q) * np.expm1(p)), how)
    younger = w.note("sums Y, of the younger years' ultimates", after(U), "{}", [*_tails(U[1:]), 0])
    how = _added("{0} × ({0} + 2 × {1}) × (exp({2}) - 1)", U[1:], younger[1:], q[1:])
    what = "squared estimation error, Σ U (U + 2 Y) (exp(q) - 1)"
    estimation = w.note(what, U @ np.expm1(np.minimum.outer(q, q)) @ U, how)
    slips = {
        _NO_ESTIMATION: process**0.5,
        "The pairs of different years are missing.": (process + U**2 @ np.expm1(q)) ** 0.5,
    }
    w.ask("Hertig root MSEP", _root(both := [process, estimation]), sum(both) ** 0.5, ERROR, slips)


def selections(data: Portfolio, w: Working) -> None:
    c, tail = Ladder(data.paid, w), data.draws("tail").pick(1.02, 1.06, 0.005)
    i = int(np.nanargmax(c.C[:, 1] / c.C[:, 0]))
    text = "The odd year is {year}, and the tail factor is {tail}."
    w.give(text, year=str(data.paid.origins[i]), tail=tail)
    top, bottom = c.next[0] - c.C[i, 1], c.S[0] - c.C[i, 0]
    slips = {"The year must leave the lower sum too.": top / c.S[0], "It is still in.": c.f[0]}
    kept = np.delete(c.C[:-1, 1::-1], i, axis=0).T
    formula = put("with that year left out of both sums: ({}) / ({})", *kept)
    f = w.ask("selected factor", formula, top / bottom, FACTOR, slips)
    U, paid = c.ultimates(), c.latest.sum()
    total = w.note("ultimates in all, with that factor", U[:-1].sum() + U[-1] * f / c.f[0])
    slips = {
        "The tail multiplies the ultimates, not the reserve.": tail * (total - paid),
        "The oldest year has a tail too.": tail * total - paid - (tail - 1) * U[0],
        _ULTIMATE: tail * total,
    }
    formula = put("The ultimates with a tail, less the payments: {} × {} - {}", tail, total, paid)
    w.ask("selected reserve", formula, tail * total - paid, AMOUNT, slips)


def cape_cod(data: Portfolio, w: Working) -> None:
    c, premium = Ladder(data.paid, w), data.premium.to_numpy()
    beta, paid = c.proportions(), c.latest.sum()
    used = w.note("used-up premium, Σ β × premium", beta @ premium, _products(beta, premium))
    slips = {"Divide by the used-up premium, not by all of it.": paid / premium.sum()}
    formula = put("the payments over the used-up premium: ({}) / {}", c.latest, used)
    ratio = w.ask("Cape Cod loss ratio", formula, paid / used, AMOUNT, slips)
    left = w.note("premium not yet used up", (1 - beta) @ premium, "{} - {}", premium, used)
    slips = {"That uses the planned loss ratio.": data.loss_ratio * left}
    slips["Divide the payments by the used-up premium."] = paid / premium.sum() * left
    formula = put("the loss ratio times that premium: {} × {}", ratio, left)
    w.ask("Cape Cod reserve", formula, ratio * left, AMOUNT, slips)


def replicate(data: Portfolio, w: Working) -> None:
    # The cell is the worst fitted of its column, so that its residual is no small difference.
    X, exact = data.paid.increments, Working()
    fit = _fitted(data, Ladder(data.paid, exact), exact)
    i = int(np.nanargmax(abs(X - fit)[:, 1] / fit[:, 1]))
    w.give("The cell is that of {year} in development year 1.", year=str(data.paid.origins[i]))
    means, cells = _fitted(data, c := Ladder(data.paid, w), w), data.paid.observed.sum()
    slips = {"That is cumulative: the model is for increments.": means[i, :2].sum()}
    parts = c.ultimates()[i], means[i, 1] / c.ultimates()[i]
    formula = put("the year's ultimate times γ_1: {} × {}", *parts)
    mean = w.ask("fitted mean", formula, means[i, 1], AMOUNT, slips)
    gap, freedom = X[i, 1] - mean, cells - (2 * len(X) - 1)
    r, scale = gap / mean**0.5, (cells / freedom) ** 0.5
    slips = {"Divide by the root of the mean.": gap, "Take the root of the mean.": gap / mean}
    what = "Pearson residual, the increment less its mean, over the root of the mean"
    w.note(what, r, "({0} - {1} - {2}) / √({2})", c.C[i, 1], c.C[i, 0], mean, slips=slips)
    how = "the residual times the root of cells over degrees of freedom: {} × √({} / {})"
    slips = {"Scale it by the root of cells over degrees of freedom.": r}
    r = w.ask("scaled residual", put(how, r, cells, freedom), r * scale, ROUGH, slips)
    first = X[-1, 0]  # the youngest year's one cell is fitted exactly
    formula = put("the cell's mean, plus the residual times its root: {0} + {1} × √({0})", first, r)
    slips = {"Multiply the residual by the root of the new cell's mean.": first + r}
    slips["Scale the residual for the degrees of freedom."] = first + r / scale * first**0.5
    w.ask("pseudo-increment", formula, first + r * first**0.5, ERROR / 2, slips)


def risk_measures(data: Portfolio, w: Working) -> None:
    draw, fit = data.draws("replicates"), chain_ladder(data.paid)
    cv = fit.total_std_error / fit.total_reserve
    totals = np.array([round(draw.log_normal(fit.total_reserve, cv), -2) for _ in range(10)])
    w.give("The totals are {totals}.", totals=totals)
    worst = w.note("the worst three", np.sort(totals)[-3:])
    slips = {"That is a quantile: average the outcomes beyond it.": np.sort(totals)[-4]}
    slips["That is the least of the worst 30%: average all three."] = worst[0]
    formula = put("the mean of the worst 30%, which is three of the ten: ({}) / 3", worst)
    w.ask("expected shortfall", formula, worst.mean(), FACTOR, slips)
    mean = w.note("mean of the ten", totals.mean())
    sd = w.note("their standard deviation", ((totals - mean) @ (totals - mean) / 9) ** 0.5)
    slips = {"Divide by the root of n.": sd, "Divide by the root of n, not by n.": sd / 10}
    formula = put("the standard deviation over the root of the number: {} / √(10)", sd)
    error = w.ask("Monte Carlo error", formula, sd / 10**0.5, ERROR, slips)
    formula = put("To divide the error by k, take k² times as many: 10 × ({} / 50)²", error)
    slips = {"The error falls with the root of the number of replicates.": error / 5}
    w.ask("replicates needed", formula, 10 * (error / 50) ** 2, ERROR, slips)


def gibbs(data: Portfolio, w: Working, sweeps: float = 10_000) -> None:
    draw, c = data.draws("gibbs"), Ladder(data.paid, w)
    a, phi, rho = draw.pick(40, 160, 10), draw.pick(100, 300, 10), draw.pick(0.4, 0.8, 0.05)
    w.give("Take a = {a:g}, a dispersion of {phi:g}, and r = {r}.", a=a, phi=phi, r=rho)
    m = _prior(data, w)
    P, beta = c.latest[-1], w.note("the youngest year's β", 1 / c.to_ultimate()[-1])
    formula = put("The gamma distribution's shape, a + P / φ: {} + {} / {}", a, P, phi)
    shape = w.ask("shape of the size", formula, a + P / phi, AMOUNT, {"Add the prior a.": P / phi})
    how = "{} / {} + {} / {}"
    rate = w.note("rate, a / m + β / φ", a / m[-1] + beta / phi, how, a, m[-1], beta, phi)
    slips = {"That is shape × rate: the mean is shape / rate.": shape * rate}
    slips["That leaves out the prior."] = P / beta
    formula = put("The mean, shape over rate: {} / {}", shape, rate)
    w.ask("mean of the size", formula, shape / rate, AMOUNT, slips)
    z = m[-1] * beta / (m[-1] * beta + a * phi)
    formula = put("mβ / (mβ + aφ): {0} × {1} / ({0} × {1} + {2} × {3})", m[-1], beta, a, phi)
    w.ask("weight of the payments", formula, z, AMOUNT, {"That is the prior's weight.": 1 - z})
    K, M = c.next[0] - c.S[0], m[:-1].sum()
    slips = {"The youngest year is not observed in that column.": K / m.sum()}
    w.ask("mean of the share", f"K_1 / M_1 = {shown(K)} / {shown(M)}", K / M, AMOUNT, slips)
    slips = {
        "Add the correlations at all lags, not the first alone.": sweeps / (1 + 2 * rho),
        "Each correlation counts twice.": sweeps * (1 - rho),
    }
    lags = rho / (1 - rho)
    w.note("sum of the autocorrelations, a geometric series", lags, "{0} / (1 - {0})", rho)
    formula = put("the draws over 1 plus twice that sum: {} / (1 + 2 × {})", sweeps, lags)
    w.ask("effective sample size", formula, sweeps * (1 - rho) / (1 + rho), AMOUNT, slips)


def paid_incurred(data: Portfolio, w: Working) -> None:
    draw, paid = data.draws("incurred"), data.paid.latest_values
    C, H = paid[0], round(paid[0] * draw.uniform(1.06, 1.12))
    nu, tau = draw.pick(0.02, 0.04, 0.005), draw.pick(0.03, 0.05, 0.005)
    text = "The incurred claims are {H:,}, with ν = {nu} and τ = {tau} for the tail."
    w.give(text, H=H, nu=nu, tau=tau)
    ratio = w.note("ratio of incurred to paid", H / C, "{} / {}", H, C)
    slips = {"Add half of τ².": np.log(ratio), "Take the logarithm.": ratio - 1 + tau**2 / 2}
    formula = put("The adjusted log ratio, which adds half of τ²: log({}) + {}² / 2", ratio, tau)
    reading = w.ask("reading", formula, np.log(ratio) + tau**2 / 2, AMOUNT, slips)
    z = nu**2 / (nu**2 + tau**2)
    slips = {"The paid variance goes on top.": 1 - z, "Use variances.": nu / (nu + tau)}
    w.ask("weight of the reading", "ν² / (ν² + τ²)", z, AMOUNT, slips)
    formula = put("exp(that + ν² + τ² / 2): exp({} + {}² + {}² / 2)", reading, nu, tau)
    value = np.exp(reading + nu**2 + tau**2 / 2)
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
    w.give("There are {N:g} claimants, b = {b:g}, q = {q}, and v = {v}.", N=N, b=b, q=q, v=cost)
    p = np.cumprod(1 - q)
    p = w.note("survival probabilities p_t", p, "{} × (1 - {})", [1, *p[:-1]], q)
    slips = {"To be paid, a claimant must survive every earlier year too.": b * (1 - q).sum()}
    mean = w.ask("mean of one claim", f"{b:g} × Σ p_t", b * p.sum(), AMOUNT, slips)
    grid = b**2 * np.minimum.outer(p, p) * (1 - np.maximum.outer(p, p))
    own = w.note("variances v_t, or b² p (1 - p)", grid.diagonal(), "{0}² × {1} × (1 - {1})", b, p)
    what = "sum of the covariances, each b² × alive in the later year × dead in the earlier"
    how = put("{}² × ", b) + f"({_added('{} × (1 - {})', p[[1, 2, 2]], p[[0, 0, 1]])})"
    pairs = w.note(what, np.triu(grid, 1).sum(), how)
    slips = {"The years are correlated: add their covariances.": own.sum()}
    slips["Each covariance counts twice."] = own.sum() + pairs
    formula = put("in which each covariance counts twice: {} + 2 × {}", own, pairs)
    V = w.ask("variance of one claim", formula, own.sum() + 2 * pairs, ERROR / 2, slips)
    excess = w.note("variance of the cost factor, exp(v) - 1", np.expm1(cost), "exp({}) - 1", cost)
    what = "process variance, N exp(v) × one claim's variance"
    process = w.note(what, N * (1 + excess) * V, "{} × (1 + {}) × {}", N, excess, V)
    what = "parameter variance, (N × mean)² (exp(v) - 1)"
    shared = w.note(what, (N * mean) ** 2 * excess, "({} × {})² × {}", N, mean, excess)
    slips = {
        "The cost factor is missing.": (N * V) ** 0.5,
        "All share one cost factor: its variance grows like N².": (process + shared / N) ** 0.5,
    }
    value = (process + shared) ** 0.5
    w.ask("standard error of the book", _root([process, shared]), value, ERROR, slips)
    w.ask("floor of the cv", "root of exp(v) - 1", excess**0.5, ERROR)


def percentiles(data: Portfolio, w: Working, n: int = 10) -> None:
    draw = data.draws("percentiles")
    reserve, error = draw.pick(20_000, 60_000, 500), draw.pick(2000, 5000, 100)
    z = draw.pick(0.3, 1.1, 0.01) * draw.pick(-1, 1, 2)
    outcome = round(reserve + z * error)
    others = [draw.pick(0.01, 0.04, 0.01), draw.pick(0.96, 0.99, 0.01)]
    others = [*(round(0.06 + 0.88 * draw.uniform(0, 1) ** 2, 2) for _ in range(n - 4)), *others]
    others.insert(2, draw.pick(0.01, 0.08, 0.07))
    text = (
        "The nine percentiles are {others}. The tenth portfolio had a reserve of "
        "{reserve:,} with a root MSEP of {error:,}, and went on to pay {outcome:,}."
    )
    w.give(text, others=others, reserve=reserve, error=error, outcome=outcome)
    how, z = "({} - {}) / {}", (outcome - reserve) / error
    u = NormalDist().cdf(w.note("standardised outcome z", z, how, outcome, reserve, error))
    slips = {"That is the chance of a higher outcome.": 1 - u}
    formula = f"the standard normal probability below z: P(Z ≤ {shown(z)})"
    U = np.sort([*others, w.ask("percentile", formula, u, AMOUNT, slips)])
    top = np.arange(1, n + 1) / n
    what = "gaps a_l, from each sorted percentile up to the top of its step"
    above = w.note(what, np.round(top - U, 10), "{} - {}", top, U)
    what = "gaps b_l, from each sorted percentile down to the bottom of its step"
    below = w.note(what, np.round(1 / n - above, 10), "{} - {}", U, top - 1 / n)
    slips = {"Look at both the top and the bottom of each step.": min(above.max(), below.max())}
    formula = put("The largest gap of either kind: max({}; {})", above.max(), below.max())
    w.ask("KS distance", formula, max(*above, *below), ERROR / 2, slips)
    inside = int(np.sum((U >= 0.05) & (U <= 0.95))) / n
    slips = {"That is the share outside.": 1 - inside}
    formula = put("the share of percentiles from 0.05 to 0.95: {} / {}", inside * n, n)
    w.ask("coverage", formula, inside, FACTOR, slips)
    points, chances = reserve + error * np.array([-1.5, 0, 1.5]), [0.25, 0.5, 0.25]
    w.note("forecast's values", points)
    how = _added("{} × |{} - {}|", chances, points, [outcome] * 3)
    miss = w.note("mean distance from a draw to the outcome", abs(points - outcome) @ chances, how)
    what = "mean distance between two draws, each pair by its probability, in both orders"
    how = put("2 × (0.125 × ({1} - {0}) + 0.125 × ({2} - {1}) + 0.0625 × ({2} - {0}))", *points)
    apart = w.note(what, 0.75 * 1.5 * error, how)
    slips = {"Subtract half the mean distance between two draws.": miss}
    slips["Subtract only half of the mean distance between two draws."] = miss - apart
    formula = put("the first less half of the second: {} - {} / 2", miss, apart)
    w.ask("CRPS", formula, miss - apart / 2, AMOUNT, slips)


def neighbours(data: Portfolio, w: Working) -> None:
    c = Ladder(data.paid, w)
    C = c.latest[-1]
    kappa = round(C * data.draws("kappa").uniform(1.5, 3), -2)
    w.give("Take κ = {kappa:,.0f}.", kappa=kappa)
    beta = c.proportions()
    omega = 0.5 ** np.arange(len(beta) - 1)[::-1]
    top = w.note("weighted payments, Σ ω C", omega @ c.latest[:-1], _products(omega, c.latest[:-1]))
    bottom = w.note("weighted proportions, Σ ω β", omega @ beta[:-1], _products(omega, beta[:-1]))
    alike = c.latest[:-1].sum() / beta[:-1].sum()
    slips = {
        "That is an ultimate: multiply by the proportion paid in the first column.": top / bottom,
        "The weights halve with each further accident year.": beta[-1] * alike,
        "The year itself gets no weight.": beta[-1] * (top + C) / (bottom + beta[-1]),
    }
    formula = put("The estimate N, the year's β × their ratio: {} × {} / {}", beta[-1], top, bottom)
    N = w.ask("neighbours' amount", formula, beta[-1] * top / bottom, AMOUNT, slips)
    z = w.note("the year's own weight, N / (N + κ)", N / (N + kappa), "{0} / ({0} + {1})", N, kappa)
    slips = {"The weight z goes to the year's own amount.": z * N + (1 - z) * C}
    slips["That is the neighbours' amount: blend it with the year's own."] = N
    formula = put("the weighted average: {0} × {1} + (1 - {0}) × {2}", z, C, N)
    w.ask("base", formula, z * C + (1 - z) * N, AMOUNT, slips)


def _trend(data: Portfolio, j: int, w: Working) -> tuple[Any, Any, Any]:
    """For the known cells of one period: x, the mean m without a trend, and the surprise X - m."""
    i = np.arange(len(data.paid.origins) - 1 - j)
    B, X = data.paid.values[i, j], data.paid.increments[i, j + 1]
    rate = w.note("the development rate K / S", X.sum() / B.sum())
    x = i - w.note("the average year, weighted by the bases, with the oldest as 0", B @ i / B.sum())
    w.note("distances x, from that average", x)
    m = w.note("expected payments m", B * rate)
    return x, m, w.note("surprises X - m", X - m)


def drift(data: Portfolio, w: Working) -> None:
    # Of the first four steps the one with most trend, so that its slope is no small difference.
    trends = [_trend(data, j, Working()) for j in range(min(4, len(data.premium) - 3))]
    j = int(np.argmax([abs(x @ surprise) / (abs(x) @ m) for x, m, surprise in trends]))
    phi = data.draws("lump").pick(200, 500, 10)
    text = "Use the step from development year {j} to {k}, and take φ = {phi:g}."
    w.give(text, j=j, k=j + 1, phi=phi)
    x, m, surprise = _trend(data, j, w)
    top = w.note("sum Σ x (X - m)", x @ surprise, _products(x, surprise))
    bottom = w.note("sum Σ m x²", m @ x**2, _added("{} × {}²", m, x))
    cumulative = bottom + data.paid.values[: len(x), j] @ x**2
    slips = {"X and m are the period's payments, not cumulative amounts.": top / cumulative}
    formula = put("The estimate of g, their ratio: {} / {}", top, bottom)
    g = w.ask("estimated drift", formula, top / bottom, ERROR, slips)
    variance = w.note("its variance, φ / Σ m x²", phi / bottom, "{} / {}", phi, bottom)
    z = 0.05**2 / (0.05**2 + variance)
    slips = {
        "That is the prior's weight.": 1 - z,
        "The prior's variance is the square of 0.05.": 0.05 / (0.05 + variance),
    }
    formula = put("Its credibility weight z: 0.05² / (0.05² + {})", variance)
    z = w.ask("weight of the drift", formula, z, ERROR, slips)
    slips = {"That is the data's own estimate: shrink it towards 0.": g}
    slips["That uses the prior's weight, 1 - z."] = (1 - z) * g
    w.ask("posterior drift", put("The estimate times z: {} × {}", g, z), z * g, ERROR, slips)


def _payments(c: Ladder, w: Working) -> Any:
    """The chain ladder's payments in each future year."""
    B, amounts = np.zeros(len(c.f)), c.latest[:0:-1]
    for year in range(len(B)):  # the youngest origin comes first, and takes the step `year`
        B[year] = amounts @ (c.f[year:] - 1)
        amounts = w.keep(amounts * c.f[year:])[:-1]
    w.note("cash flows B_t, the expected payments of each future year", B)
    return B


def shocks(data: Portfolio, w: Working) -> None:
    size = data.draws("shock").pick(0.1, 0.3, 0.02)
    w.give("Take σ_W = {size}.", size=size)
    B = _payments(Ladder(data.paid, w), w)
    what, t = "amounts T_t, still to be paid from each year on", np.arange(len(B))
    T = w.note(what, B + after(B), "{}", _tails(B))
    first = np.expm1(size**2)  # each bracket is exp(σ_W²) times the one before
    what = "variances k_t, which each year's shock adds, exp(t σ_W²) - exp((t - 1) σ_W²)"
    how = "exp({0} × {2}²) - exp({1} × {2}²)"
    brackets = w.note(what, first * np.exp(size**2 * t), how, t + 1, t, size)
    slips = {
        "A shock stays: it strikes all that is paid from its year on.": (B**2 @ brackets) ** 0.5,
        "The years share their shocks, so are correlated.": (B**2 @ brackets.cumsum()) ** 0.5,
        "That is the first shock alone: each year brings another.": T[0] * first**0.5,
    }
    terms = w.note("terms T_t² k_t", T**2 * brackets, "{}² × {}", T, brackets)
    w.ask("error from shocks", _root(terms), terms.sum() ** 0.5, ERROR, slips)


def capital(data: Portfolio, w: Working) -> None:
    c, rate = Ladder(data.paid, w), data.draws("rate").pick(0.02, 0.05, 0.005)
    w.give("The rate of interest is {rate:.1%} a year.", rate=rate)
    B, t, L = _payments(c, w), np.arange(len(c.f)), c.latest[:0:-1]
    slips = {"Those are cumulative amounts: take off what has been paid.": L @ c.f}
    slips["That is the youngest year alone: the older years pay too."] = L[0] * (c.f[0] - 1)
    formula = f"each latest amount times its next factor less 1: {_added('{} × ({} - 1)', L, c.f)}"
    B[0] = w.ask("next year's payments", formula, B[0], AMOUNT, slips)
    what = "discount factors v_t, to the middle of each year"
    v = w.note(what, (1 + rate) ** -(t + 0.5), "1 / (1 + {})^{{{}}}", rate, t + 0.5)
    slips = {
        "That is not discounted.": B.sum(),
        "Payments fall at mid-year, not at the end.": B @ v / (1 + rate) ** 0.5,
        "Payments fall at mid-year, not at the start.": B @ v * (1 + rate) ** 0.5,
    }
    w.ask("discounted reserve", f"from the cash flows: {_products(B, v)}", B @ v, AMOUNT, slips)
    process, estimation, one_year = c.terms(c.variances())
    error = w.note("Merz-Wüthrich root MSEP", one_year.sum() ** 0.5)
    error, z = w.own.get("one-year root MSEP", error), NormalDist().inv_cdf(0.995)
    slips = {_LONG_TERM: z * (process + estimation).sum() ** 0.5, "Multiply by 2.576.": error}
    K = w.ask("capital", f"2.576 × {shown(error)}", z * error, ERROR, slips)
    held = np.array([B[year:] @ v[: len(B) - year] for year in t])
    held = w.note("best estimates E_t, at the start of each year", held)
    what = "shares d_t, of today's capital, each discounted from the end of its year"
    shares = held / held[0] * (1 + rate) ** -(t + 1.0)
    years = w.note(what, shares, "{} / {} / (1 + {})^{{{}}}", held, held[0], rate, t + 1).sum()
    slips = {
        "That is one year's cost: capital is held until the end.": 0.06 * K / (1 + rate),
        "Discount each year's cost.": 0.06 * K * held.sum() / held[0],
        "A year's cost falls at its end.": 0.06 * K * years * (1 + rate),
    }
    formula = put("6% of today's capital times their sum: 0.06 × {} × ({})", K, shares)
    w.ask("risk margin", formula, 0.06 * K * years, ERROR, slips)
