"""Each practice topic's answer from its given numbers, by the library or by another method.

The keys are the ids that readers' browsers hold, so none may be renamed.
"""

from types import SimpleNamespace

import numpy as np
from scipy import stats
from scipy.integrate import quad

import bayesreserve as br
from bayesreserve.evaluation import calibration
from bayesreserve.models.capital import formulas as capital
from bayesreserve.models.cashflows import discrete
from bayesreserve.models.cashflows import formulas as lives
from bayesreserve.models.chain_ladder import gisler_formulas as gisler
from bayesreserve.models.chain_ladder import mack_formulas as mack
from bayesreserve.models.chain_ladder import tail_formulas
from bayesreserve.models.drifting import formulas as drifting
from bayesreserve.models.full_bayes import formulas as full_bayes
from bayesreserve.models.log_normal import hertig_formulas as hertig
from bayesreserve.models.log_normal import paid_incurred_formulas as pic
from bayesreserve.models.odp import bf_formulas, payments
from bayesreserve.models.odp import formulas as odp


def v(*numbers):
    return np.array(numbers)


def triangle(g):
    rows = [[vars(g)[f"{row}{j}"] for j in range(4 - i)] for i, row in enumerate("ABCD")]
    return br.Triangle(rows, origins=range(2021, 2025))


def periods(g, *older):
    """The projection, factors, variances and volumes for the table of two periods."""
    f = v(g.f1, g.f2)
    C_hat = mack.projection(v(*older, g.C), v(*[1] * len(older), 0), f)
    return C_hat, f, v(g.s1, g.s2), v(g.S1, g.S2)


def mack_error(*arguments):
    process, _, estimation = mack.mack_msep(*arguments)
    return (process.sum() + estimation) ** 0.5


def product_error(g, variance):
    f = v(g.f1, g.f2)
    return gisler.product_error(mack.projection(v(g.C), v(0), f), f, variance)[1] ** 0.5


def posterior_mean(log_density, low, high):
    x = np.linspace(low, high, 20_001)
    weights = np.exp(log_density(x) - log_density(x).max())
    return weights @ x / weights.sum()


def normal_mean(*pairs):
    """The posterior mean from normal observations, each with its variance."""
    return posterior_mean(lambda x: -sum((x - m) ** 2 / (2 * s2) for m, s2 in pairs), -3, 5)


def tail_error(g):
    # The old error is the process error of a first period, whose factor is 1.
    f, s2 = v(1, g.f), v(g.e**2 / g.A, g.s2)
    return mack_error(mack.projection(v(g.A), v(0), f), f, s2, v(np.inf, g.s2 / g.se**2))


def bf(m, share):
    return bf_formulas.reserves(v(m), v(share, 1 - share), v(0))[0]


def volatility(g):
    def moment(k):
        eps = (g.n - 1) * g.sigma**2 / 2
        return quad(lambda s: s ** (k - g.n + 1) * np.exp(-eps / s**2), 0.01, np.inf)[0]

    return moment(2) / moment(0)


def tail_curve(g):
    a, b = tail_formulas.log_line(v(g.a, g.b) - 1)
    return tail_formulas.exponential_tail(a, b, 2) / tail_formulas.exponential_tail(a, b, 4)


def paid_incurred(g):
    readings = pic.take_readings(v(g.C), v(g.H), v(0), 0, v(0, g.VC), v(g.VH), v(g.VH / 2))
    _, *growth = pic.growth_given_readings(readings, pic.Normal(v(0, g.g), np.zeros((2, 2))))
    return hertig.log_normal_moments(v(g.C), *growth)[0][0]


def two_claims(g, cost=1):
    amounts = cost * v(0, 100, 200)
    chances = [g.a0, g.a1, g.a2], [g.b0, g.b1, g.b2]
    return discrete.convolve([discrete.Discrete(amounts, p) for p in chances])


def diversification(g):
    # Claims of 1, paid with the probability that gives one claimant's process risk.
    book, var_c = np.ones((int(g.M), 1)), np.log1p(g.p**2)
    alive = 1 / (1 + g.c**2 / (1 + g.p**2))
    mean, parts = lives.cash_flow_moments(book, (1 - alive) * book, np.ones(3), var_c, 0)
    return sum(parts.values()).sum() ** 0.5 / mean.sum()


def log_normal(mean, sd):
    shape = np.log(1 + (sd / mean) ** 2) ** 0.5
    return stats.lognorm(shape, scale=mean / stats.lognorm.mean(shape))


def faster_payment(g):
    reserve = mack.projection(v(g.b * g.U), v(0), v(1 / g.a))[0, 1] - g.b * g.U
    return reserve / bf(g.U, g.b) - 1


def incurred_estimate(g):
    still_open = (g.H - g.C) * g.o / (1 - g.b + g.o)
    return np.mean([bf(g.C / g.b, g.b), g.H - g.C - still_open])


def development_result(g):
    Y, f = v([g.M / g.C], [g.N / g.L]), v(g.M / g.C, g.f)
    revised = mack.factor_estimates(v([g.S], [g.L]), v([g.S * g.f], [g.N]))
    return capital.re_reserve(v(g.C, g.L), f, Y, v(Y[0], np.ravel(revised)[:1]))[0]


def re_reserving(g):
    today = br.Triangle([[g.A0, g.A1, g.A2], [g.B0, g.B1], [g.C0]])
    later = br.Triangle([[g.A0, g.A1, g.A2], [g.B0, g.B1, g.B1 * g.z], [g.C0, g.C0 * g.y]])
    before, after = (
        odp.maximum_likelihood(each.increments, each.observed)[0].sum() for each in (today, later)
    )
    return after - before


ANSWERS = {
    "calendar-year": lambda g: np.fliplr(triangle(g).increments).trace(),
    "ibnr": lambda g: np.diff([g.P, g.P + g.K, g.U])[-1],
    "last-factor": lambda g: (mack.mack_rule(g.a, g.b) / g.S) ** 0.5,
    "development-result": development_result,
    "credibility": lambda g: normal_mean((g.f, g.s2 / g.S), (g.f0, g.sd**2)),
    "selected-factor": lambda g: (
        br.chain_ladder(triangle(g), factors={2: 1.25}).total_reserve
        - br.chain_ladder(triangle(g)).total_reserve
    ),
    "tail-error": tail_error,
    "benktander": lambda g: bf(g.P + bf(g.m, g.b), g.b),  # Bornhuetter-Ferguson, twice
    "bbmw": lambda g: product_error(g, v(g.s1 / g.S1, g.s2 / g.S2)),
    "normal-posterior": lambda g: product_error(g, v(g.v1, g.v2)),
    "gamma-error": lambda g: product_error(g, gisler.gamma_posterior_variance(*periods(g)[1:])),
    "gamma-credibility": lambda g: full_bayes.factor_mean(g, g.sigma),
    "volatility": volatility,
    "tail-curve": tail_curve,
    "paid-incurred": paid_incurred,
    "escalation": lambda g: (
        g.b * lives.present_value(v(g.e, g.e), v(g.r, g.r)) @ lives.survival(v([g.q1, g.q2]))[0]
    ),
    "convolution": lambda g: two_claims(g).probabilities[2],
    "diversification": diversification,
    "ruin": lambda g: two_claims(g, 1 + g.u).exceeds(g.F),
    "faster-payment": faster_payment,
    "development-rate": lambda g: drifting.shrunk_rate(v(g.K), v(g.S), v(g.r), v(g.phi))[0][0],
    "incurred-estimate": incurred_estimate,
    "re-reserving": re_reserving,
    "capital-requirement": lambda g: log_normal(g.R, g.e).ppf(0.995) - g.R,
    "capital-and-prior": lambda g: (
        stats.norm.ppf(0.995) * (g.a + g.b * quad(lambda x: x**2 / g.k, 0, g.k)[0]) ** 0.5
    ),
}


def ladder(g, **options):
    return br.chain_ladder(g.paid, **options)


def first_period(g):
    """The factor and the variance parameter, by weighted least squares."""
    C = g.paid.values
    line = np.polyfit(C[:3, 0] * 0, C[:3, 1] / C[:3, 0], 0, w=C[:3, 0] ** 0.5, full=True)
    return line[0][0], line[1][0] / 2


def fitted(g):
    return np.outer(*odp.maximum_likelihood(g.paid.increments, g.paid.observed))


def residuals(g):
    return odp.pearson_residuals(g.paid.increments, fitted(g))


def pearson_residual(g):
    return residuals(g)[int(g["year"]) - 2021, 1]


def pseudo_cell(g):
    r = pearson_residual(g)
    pool = odp.residual_pool(v(r, -r, *[0] * 8), 3)[:1]
    return odp.pseudo_triangle(fitted(g)[3, :1], v(True), pool, np.random.default_rng(0))[0]


def shares_paid(g):
    return g.paid.latest_values / np.asarray(ladder(g).ultimate)


def prior(g):
    return g["loss ratio"] * g["premium"][-1]


def row_mean(g):
    """The ODP model's posterior mean of the youngest year's row parameter, by integration."""
    m, a, P, beta, phi = prior(g), g["a"], g["paid"][-1], shares_paid(g)[-1], g["phi"]
    return posterior_mean(
        lambda mu: (a - 1 + P / phi) * np.log(mu) - a * mu / m - mu * beta / phi, 1, 4 * m
    )


def hertig_moments(g):
    xi = np.diff(np.log(g.paid.values))
    nu2 = np.nanvar(xi[:, :2], axis=0, ddof=1)
    nu2 = v(0, *nu2, mack.mack_rule(*nu2))
    means = v(0, *np.nanmean(xi, axis=0))
    growth = hertig.hertig_growth(v(3, 2, 1, 0), nu2, means, nu2 / v(1, 3, 2, 1))
    return hertig.log_normal_moments(g["paid"], *growth)


def paid_incurred_tail(g):
    tau2, nu2 = v(g["tau"] ** 2), v(0, g["nu"] ** 2)
    oldest = pic.take_readings(g["paid"][:1], v(g["H"]), v(0), 0, nu2, tau2, tau2 / 2)
    variance = oldest.V_C[0] + oldest.V_H[0]
    return hertig.predicted_factor(oldest.Lambda_tilde[0], variance, nu2[1])


def book_error(g):
    book = np.ones((int(g["N"]), 3))
    _, parts = lives.cash_flow_moments(g["b"] * book, g["q"] * book, np.ones(7), g["v"], 0)
    return sum(parts.values()).sum() ** 0.5


def percentile(g):
    return stats.norm.cdf(g["outcome"], g["reserve"], g["error"])


def crps(g):
    x = np.arange(0.5, 80_000)  # the integrand is constant between whole numbers
    draws = g["reserve"] + g["error"] * v(-1.5, 0, 0, 1.5)
    return ((np.mean(x[:, None] >= draws, axis=1) - (x >= g["outcome"])) ** 2).sum()


def neighbours(g):
    beta = shares_paid(g)
    N = drifting.neighbours(g["paid"], beta, beta[::-1], 0.5, 1)[3, 0]
    return N + drifting.own_weight(N / g["kappa"], 0.5) * (g["paid"][-1] - N)


def settlement_trend(g):
    B, X = g.paid.values[:3, 0], g.paid.increments[:3, 1]
    m, x = B * (first_period(g)[0] - 1), v(0, 1, 2) - np.average(v(0, 1, 2), weights=B)
    return posterior_mean(
        lambda t: (
            -(t**2) / (2 * 0.05**2)
            - ((X - m * (1 + np.outer(t, x))) ** 2 / (2 * g["phi"] * m)).sum(axis=1)
        ),
        -1,
        1,
    )


def cash_flows(g):
    return v(*(np.fliplr(fitted(g)).trace(-t) for t in (1, 2, 3)))


def best_estimates(g):
    B = cash_flows(g)
    return v(*(B[t:] @ (1 + g["rate"]) ** -(np.arange(3 - t) + 0.5) for t in range(3)))


def risk_margin(g):
    K = stats.norm.ppf(0.995) * ladder(g).total_one_year_std_error
    costs = capital.yearly_costs(K * best_estimates(g) / best_estimates(g)[0], 0.06, 1, 0)
    return costs @ lives.present_value(np.zeros(3), np.full(3, g["rate"]))


def full_bayes_error(g):
    f, C = np.asarray(ladder(g).factors), g.paid.values
    s2 = (f * br.bayesian_chain_ladder(g.paid, k=5).sigma_rms.to_numpy()) ** 2
    S = v(*(C[: 3 - j, j].sum() for j in range(3)))
    return mack_error(mack.projection(g["paid"], v(3, 2, 1, 0), f), f, s2, S)


#: The topics that the assignments' solutions work. These start from the portfolio itself.
SOLVED = {
    "factor": lambda g: first_period(g)[0],
    "chain-ladder-reserve": lambda g: ladder(g).total_reserve,
    "variance-parameter": lambda g: first_period(g)[1],
    "mack-error": lambda g: ladder(g).total_parameter_error,
    "mack-total": lambda g: ladder(g).total_std_error,
    "exclude": lambda g: np.asarray(ladder(g, exclude=[(int(g["year"]), 0)]).factors)[0],
    "cape-cod": lambda g: np.asarray(br.cape_cod(g.paid, g["premium"])) @ (1 - shares_paid(g)),
    "merz-wuthrich": lambda g: ladder(g).total_one_year_std_error,
    "full-bayes-error": full_bayes_error,
    "bf-reserve": lambda g: bf(prior(g), shares_paid(g)[-1]),
    "pearson-residual": pearson_residual,
    "dispersion": lambda g: odp.dispersion(residuals(g)[g.paid.observed], 3),
    "pseudo-triangle": pseudo_cell,
    "expected-shortfall": lambda g: payments.shortfall(np.sort(g["totals"]), np.array(0.7)),
    "monte-carlo-error": lambda g: np.var(g["totals"], ddof=1) / 50**2,
    "odp-credibility": lambda g: (row_mean(g) - prior(g)) / (fitted(g)[3].sum() - prior(g)),
    "gibbs-step": row_mean,
    "effective-sample": lambda g: g["sweeps"] / (g["r"] ** abs(np.arange(-200, 201))).sum(),
    "tail-ratio": lambda g: ladder(g, exclude=[(int(g["year"]), 0)], tail=g["tail"]).total_reserve,
    "hertig-factor": lambda g: hertig_moments(g)[0].sum() - g["all paid"],
    "hertig-error": lambda g: sum(part.sum() for part in hertig_moments(g)[1:]) ** 0.5,
    "paid-incurred-tail": paid_incurred_tail,
    "claim-for-life": lambda g: discrete.claim_distribution([g["b"]] * 3, g["q"]).variance,
    "common-factors": book_error,
    "percentile": percentile,
    "ks-statistic": lambda g: calibration.ks_distance([*g["others"], percentile(g)]),
    "coverage": lambda g: calibration.coverage(v(*g["others"], percentile(g)), 0.9),
    "crps": crps,
    "neighbours": neighbours,
    "settlement-trend": settlement_trend,
    "shocks": lambda g: (
        drifting.shock_variance(cash_flows(g), np.expm1(g["size"] ** 2 * v(1, 2, 3))) ** 0.5
    ),
    "cash-flow": lambda g: cash_flows(g)[0],
    "best-estimate": lambda g: best_estimates(g)[0],
    "risk-margin": risk_margin,
}


class Given:
    """A portfolio's triangle, and its other numbers by name."""

    def __init__(self, variant):
        self.paid, self.value = variant.data.paid, variant.value

    def __getitem__(self, name):
        return self.value(name)


def independent_answer(variant):
    if variant.topic.solution:
        return float(SOLVED[variant.topic.id](Given(variant)))
    return float(ANSWERS[variant.topic.id](SimpleNamespace(**variant.given)))
