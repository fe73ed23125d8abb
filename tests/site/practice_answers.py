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
from bayesreserve.models.chain_ladder import one_year_formulas, tail_formulas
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


def estimates(g):
    """The factors and variance parameters of the first period."""
    C = triangle(g).values
    line = np.polyfit(C[:3, 0] * 0, C[:3, 1] / C[:3, 0], 0, w=C[:3, 0] ** 0.5, full=True)
    return line[0][0], line[1][0] / 2  # weighted least squares


def completed(g):
    rows = br.chain_ladder(triangle(g))
    f = np.asarray(rows.factors)
    return mack.projection(triangle(g).latest_values, v(3, 2, 1, 0), f)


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


def cape_cod(g):
    rows = [[g.A * g.c, g.A * g.b, g.A], [g.B * g.c / g.b, g.B], [g.C]]
    ultimates = np.asarray(br.cape_cod(br.Triangle(rows), [g.Pa, g.Pb, g.Pc]))
    return bf_formulas.reserves(ultimates, v(g.c, g.b - g.c, 1 - g.b), v(2, 1, 0)).sum()


def bf(m, share):
    return bf_formulas.reserves(v(m), v(share, 1 - share), v(0))[0]


def volatility(g):
    def moment(k):
        eps = (g.n - 1) * g.sigma**2 / 2
        return quad(lambda s: s ** (k - g.n + 1) * np.exp(-eps / s**2), 0.01, np.inf)[0]

    return moment(2) / moment(0)


def pearson_residual(g):
    paid = triangle(g)
    mean = np.outer(*odp.maximum_likelihood(paid.increments, paid.observed))
    return odp.pearson_residuals(paid.increments[1, 1], mean[1, 1])


def cells_and_freedom(n):
    i, j = np.nonzero(np.tri(int(n))[::-1])
    design = np.hstack([np.eye(int(n))[i], np.eye(int(n))[j]])
    return len(i), len(i) - np.linalg.matrix_rank(design)


def pseudo_cell(g):
    cells, freedom = cells_and_freedom(g.n)
    pool = odp.residual_pool(v(g.r, -g.r, *[0] * (cells - 2)), freedom)[:1]
    return odp.pseudo_triangle(v(g.m), v(True), pool, np.random.default_rng(0))[0]


def row_mean(m, a, P, beta, phi):
    """The ODP model's posterior mean of a row parameter, by integration."""
    return posterior_mean(
        lambda mu: (a - 1 + P / phi) * np.log(mu) - a * mu / m - mu * beta / phi, 1, 4 * m
    )


def chain_error(g):
    correlations = v(g.r3, g.r2, g.r1, 1, g.r1, g.r2, g.r3)
    pairs = g.n - abs(np.arange(-3, 4))
    return g.s * (pairs @ correlations) ** 0.5 / g.n


def tail_curve(g):
    a, b = tail_formulas.log_line(v(g.a, g.b) - 1)
    return tail_formulas.exponential_tail(a, b, 2) / tail_formulas.exponential_tail(a, b, 4)


def hertig_factor(g):
    xi = v(g.a, g.b, g.c)
    return hertig.predicted_factor(xi.mean(), xi.var(ddof=1) / 3, xi.var(ddof=1))


def hertig_error(g):
    nu2 = v(0, g.v1, g.v2)
    growth = hertig.hertig_growth(v(0), nu2, v(0, g.m1, g.m2), nu2 / v(1, g.N1, g.N2))
    _, process, estimation = hertig.log_normal_moments(v(g.C), *growth)
    return (process.sum() + estimation.sum()) ** 0.5


def paid_incurred(g):
    readings = pic.take_readings(v(g.C), v(g.H), v(0), 0, v(0, g.VC), v(g.VH), v(g.VH / 2))
    _, *growth = pic.growth_given_readings(readings, pic.Normal(v(0, g.g), np.zeros((2, 2))))
    return hertig.log_normal_moments(v(g.C), *growth)[0][0]


def paid_incurred_tail(g):
    tau2, nu2 = v(g.tau**2), v(0, g.nu**2)
    oldest = pic.take_readings(v(g.C), v(g.H), v(0), 0, nu2, tau2, tau2 / 2)
    variance = oldest.V_C[0] + oldest.V_H[0]
    return g.U * hertig.predicted_factor(oldest.Lambda_tilde[0], variance, g.nu**2) - g.P


def two_claims(g, cost=1):
    amounts = cost * v(0, 100, 200)
    chances = [g.a0, g.a1, g.a2], [g.b0, g.b1, g.b2]
    return discrete.convolve([discrete.Discrete(amounts, p) for p in chances])


def common_factors(g):
    book = np.ones((int(g.N), 1))
    _, parts = lives.cash_flow_moments(g.b * book, g.q * book, np.ones(3), g.vc, g.vW)
    return sum(parts.values()).sum() ** 0.5


def diversification(g):
    # Claims of 1, paid with the probability that gives one claimant's process risk.
    book, var_c = np.ones((int(g.M), 1)), np.log1p(g.p**2)
    alive = 1 / (1 + g.c**2 / (1 + g.p**2))
    mean, parts = lives.cash_flow_moments(book, (1 - alive) * book, np.ones(3), var_c, 0)
    return sum(parts.values()).sum() ** 0.5 / mean.sum()


def log_normal(mean, sd):
    shape = np.log(1 + (sd / mean) ** 2) ** 0.5
    return stats.lognorm(shape, scale=mean / stats.lognorm.mean(shape))


def coverage(g):
    counts = v(g.a, g.b, g.c, g.d, g.e).astype(int)
    return calibration.coverage(np.repeat([0.02, 0.07, 0.5, 0.93, 0.98], counts), 0.9)


def crps(g):
    x = np.arange(0.5, 400)  # the integrand is constant between whole numbers
    return ((np.mean(x[:, None] >= v(g.a, g.b, g.c), axis=1) - (x >= g.R)) ** 2).sum()


def faster_payment(g):
    reserve = mack.projection(v(g.b * g.U), v(0), v(1 / g.a))[0, 1] - g.b * g.U
    return reserve / bf(g.U, g.b) - 1


def neighbours(g):
    beta = v(g.c, g.b, 1)
    N = drifting.neighbours(v(g.A, g.B, g.C), beta[::-1], beta, 0.5, 1)[2, 0]
    return N + drifting.own_weight(N / g.k, 0.5) * (g.C - N)


def settlement_trend(g):
    X, x = v(g.a, g.b, g.c), v(-1, 1)
    m = X.mean()  # the outer years each observe g
    return normal_mean((0, 0.05**2), *((y, g.phi / m) for y in (X[::2] / m - 1) / x))


def incurred_estimate(g):
    still_open = (g.H - g.C) * g.o / (1 - g.b + g.o)
    return np.mean([bf(g.C / g.b, g.b), g.H - g.C - still_open])


def risk_margin(g):
    costs = capital.yearly_costs(g.K * v(g.a, g.b, g.c) / g.a, 0.06, 1, 0)
    return costs @ lives.present_value(np.zeros(3), np.full(3, g.r))


def full_bayes_error(g):
    C = mack.projection(v(g.C), v(0), v(g.f1, g.f2))
    return full_bayes.long_term_msep(C, v(0), v(g.S1, g.S2), v(g.p1, g.p2))[1] ** 0.5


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
    "factor": lambda g: estimates(g)[0],
    "chain-ladder-reserve": lambda g: br.chain_ladder(triangle(g)).total_reserve,
    "variance-parameter": lambda g: estimates(g)[1],
    "last-factor": lambda g: (mack.mack_rule(g.a, g.b) / g.S) ** 0.5,
    "mack-error": lambda g: mack_error(*periods(g)),
    "mack-total": lambda g: mack_error(*periods(g, g.B)),
    "development-result": development_result,
    "credibility": lambda g: normal_mean((g.f, g.s2 / g.S), (g.f0, g.sd**2)),
    "exclude": lambda g: br.chain_ladder(triangle(g), exclude=[(2022, 0)]).reserve.iloc[-1],
    "selected-factor": lambda g: (
        br.chain_ladder(triangle(g), factors={2: 1.25}).total_reserve
        - br.chain_ladder(triangle(g)).total_reserve
    ),
    "tail-error": tail_error,
    "cape-cod": cape_cod,
    "benktander": lambda g: bf(g.P + bf(g.m, g.b), g.b),  # Bornhuetter-Ferguson, twice
    "bbmw": lambda g: product_error(g, v(g.s1 / g.S1, g.s2 / g.S2)),
    "normal-posterior": lambda g: product_error(g, v(g.v1, g.v2)),
    "gamma-error": lambda g: product_error(g, gisler.gamma_posterior_variance(*periods(g)[1:])),
    "merz-wuthrich": lambda g: (
        one_year_formulas.cdr_msep(periods(g, g.L)[0], v(1, 0), *periods(g)[1:], 1)[0][1] ** 0.5
    ),
    "gamma-credibility": lambda g: full_bayes.factor_mean(g, g.sigma),
    "volatility": volatility,
    "full-bayes-error": full_bayes_error,
    "bf-reserve": lambda g: bf(g.E * g.q, bf_formulas.chain_ladder_pattern(1 / v(g.f1, g.f2))[0]),
    "pearson-residual": pearson_residual,
    "dispersion": lambda g: (odp.dispersion(v(g.Q**0.5), cells_and_freedom(g.n)[1]) * g.R) ** 0.5,
    "pseudo-triangle": pseudo_cell,
    "expected-shortfall": lambda g: payments.shortfall(
        v(*[0] * 295, g.a, g.b, g.c, g.d, g.e), np.array(0.99)
    ),
    "monte-carlo-error": lambda g: g.s**2 / g.t**2,
    "odp-credibility": lambda g: bf(row_mean(g.m, g.cv**-2, g.P, g.b, g.phi), g.b),
    "gibbs-step": lambda g: row_mean(g.m, g.a, g.X0 + g.X1, g.g0 + g.g1, g.phi),
    "effective-sample": chain_error,
    "tail-ratio": lambda g: g.R + (g.P + g.R) * g.K / g.C,
    "tail-curve": tail_curve,
    "hertig-factor": hertig_factor,
    "hertig-error": hertig_error,
    "paid-incurred": paid_incurred,
    "paid-incurred-tail": paid_incurred_tail,
    "claim-for-life": lambda g: (
        discrete.claim_distribution([g.a, g.b], [g.q1, g.q2]).variance ** 0.5
    ),
    "escalation": lambda g: (
        g.b * lives.present_value(v(g.e, g.e), v(g.r, g.r)) @ lives.survival(v([g.q1, g.q2]))[0]
    ),
    "convolution": lambda g: two_claims(g).probabilities[2],
    "common-factors": common_factors,
    "diversification": diversification,
    "ruin": lambda g: two_claims(g, 1 + g.u).exceeds(g.F),
    "percentile": lambda g: log_normal(g.P + g.R, g.e).cdf(g.P + g.X),
    "ks-statistic": lambda g: calibration.ks_distance([g.a, g.b, g.c, g.d]),
    "coverage": coverage,
    "crps": crps,
    "faster-payment": faster_payment,
    "development-rate": lambda g: drifting.shrunk_rate(v(g.K), v(g.S), v(g.r), v(g.phi))[0][0],
    "neighbours": neighbours,
    "settlement-trend": settlement_trend,
    "shocks": lambda g: drifting.shock_variance(v(g.a, g.b, g.c), g.s**2 * v(1, 2, 3)) ** 0.5,
    "incurred-estimate": incurred_estimate,
    "cash-flow": lambda g: sum(np.diff(completed(g))[i, 3 - i] for i in (1, 2, 3)),
    "best-estimate": lambda g: capital.best_estimates(
        v(g.a, g.b, g.c), (1 + g.r) ** -v(0.5, 1.5, 2.5), v(1), 1
    )[0],
    "re-reserving": re_reserving,
    "capital-requirement": lambda g: log_normal(g.R, g.e).ppf(0.995) - g.R,
    "risk-margin": risk_margin,
    "capital-and-prior": lambda g: (
        stats.norm.ppf(0.995) * (g.a + g.b * quad(lambda x: x**2 / g.k, 0, g.k)[0]) ** 0.5
    ),
}


def independent_answer(variant):
    return float(ANSWERS[variant.topic.id](SimpleNamespace(**variant.given)))
