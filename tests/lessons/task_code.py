"""Each coding task's outline and solution, as its page has them, and real mistakes to make."""

import re

from outline.contents import read_pages, read_text

OUTLINES, SOLUTIONS, PAGE_OF = {}, {}, {}
for page in (page for page in read_pages() if page.endswith("/write")):
    for task in read_text(page).split("````{exercise}")[1:]:
        key = re.search(r'check\("(.+?)"', task)[1]
        cells = re.findall(r"(?s)```\{code-cell\} ipython3\n(.*?)```", task)
        OUTLINES[key] = re.search(r"(?s)```python\n(.*?)```", task)[1]
        SOLUTIONS[key] = "import numpy as np\n\n" + "\n".join(cells).partition("check(")[0]
        PAGE_OF[key] = page

VOLUME = "C[ell > j, j]", "C[ell >= j, j]"
ULTIMATE = " - C[i, l]\n", "\n"
RULE = "min(s2[j - 1] ** 2 / s2[j - 2], s2[j - 2], s2[j - 1])"
SCALING = " * np.sqrt(len(r) / freedom)"
PAYMENT = "np.sign(future) * rng.gamma(abs(future) / phi, phi)"
BRACKET = "np.prod(1 + Psi[l:]) - 1"
PAIRS = "msep += 2 * U[i]", "0 * U[i]"

#: Words that the feedback must have, and then the text of the solution and what replaces it.
MISTAKES = {
    "write-factors": [
        ("plain mean", ".sum() / C[known, j].sum()", " @ (1 / C[known, j]) / known.sum()"),
        ("also known", "C[known, j].sum()", "np.nansum(C[:, j])"),
        ("returned NaN", "C[known, j].sum()", "C[:, j].sum()"),
        ("IndexError", "C.shape[1] - 1", "len(C) - 1"),
    ],
    "write-reserves": [
        ("ultimates", *ULTIMATE),
        ("the total", "return R", "return R.sum()"),
        ("needs f[l] too", "f[l:]", "f[l + 1 :]"),
    ],
    "write-variances": [
        ("less 1", "(n - 1)", "n"),
        ("Weight each", "C[known, j] * (Y", "(Y"),
        ("Here there are more", "n > 1", "j < len(f) - 1"),
        ("smallest of three", RULE, "s2[j - 1] ** 2 / s2[j - 2]"),
        ("variance of 0", RULE, "0"),
        ("Not yet", RULE, "min(s2[j - 2], s2[j - 1])"),
    ],
    "write-mack": [
        ("estimation error alone", "A + A**2", "A**2"),
        ("process error alone", "A + A**2 / S", "A"),
        ("square afterwards", "A**2", "np.sum(C_hat[future, j] ** 2)"),
        ("must be squared", "G**2", "G"),
        ("starts with f[j + 1]", "f[j + 1 :]", "f[j:]"),
        ("take the root", "np.sqrt(msep)", "msep"),
        ("changed its input C", "C_hat = C.copy()", "C_hat, C = C, C.copy()"),
        ("different about this input", "n > 1", "j < len(f) - 1"),
    ],
    "write-bbmw": [
        ("Mack's formula", "np.prod(1 + u[l:]) - 1", "np.sum(u[l:])"),
        ("square of the factor", " / f**2", ""),
        ("also known", *VOLUME),
        ("Not yet", "1 + u[l:]", "1 / (1 - u[l:])"),
    ],
    "write-gamma-posterior": [
        ("1 / rate", "1 / rate", "rate"),
        ("draws of Θ", "1 / theta", "theta"),
        ("lacks its + 1", " + 1", ""),
        ("s2 for σ²", "s2 / f**2", "s2"),
        ("wrong shape", "1 / theta", "rng.normal(f, np.std(1 / theta), n)"),
        ("every draw is", "1 / theta", "np.full(n, 1 / theta[0])"),
    ],
    "write-merz-wuthrich": [
        ("each pair", *PAIRS),
        ("counts twice", "2 * U[i]", "U[i]"),
        ("share α", "alpha * sigma2", "sigma2"),
        ("not s2", "s2 / f**2", "s2"),
        (
            "Mack's error",
            *("alpha * sigma2", "sigma2", "sigma2[l] / C[i, l]"),
            "sum(sigma2[j] / C[i, l] / f[l:j].prod() for j in range(l, len(f)))",
        ),
    ],
    "write-sigma": [
        ("square of the mean", "np.sum(sigma**2 * h) / h.sum()", "(sigma @ h / h.sum()) ** 2"),
        ("mean of σ. Average", "sigma**2 * h", "sigma * h"),
        ("not -n", "-(n - 1)", "-n"),
        ("by its sum", " / h.sum()", ""),
        ("middle of each slice", " + 0.5", ""),
    ],
    "write-full-bayes": [
        ("each pair", *PAIRS),
        ("estimation error alone", "process + bracket", "bracket"),
        ("counts twice", "2 * U[i]", "U[i]"),
        ("starts with Psi[j + 1]", "Psi[j + 1 :]", "Psi[j:]"),
        ("first-order", " * np.prod(1 + Psi[j + 1 :])", "", BRACKET, "sum(Psi[l:])"),
    ],
    "write-bf": [
        ("chain ladder's", "* m", "* np.nanmax(C, axis=1) / beta"),
        ("paid so far", "(1 - beta)", "beta"),
        ("Do not subtract", "(1 - beta) * m", "m - np.nanmax(C, axis=1)"),
    ],
    "write-dispersion": [
        ("number of cells", "/ freedom", "/ len(r)"),
        ("chosen freely", "columns - 1", "columns"),
        ("these differ", "rows + columns", "2 * rows"),
    ],
    "write-bootstrap": [
        ("no process variance", PAYMENT, "future"),
        ("no estimation error", "fitted_means(pseudo)", "fitted_means(X)"),
        ("not scaled up", SCALING, ""),
        ("neither the residuals nor φ", "len(r) - (sum(X.shape) - 1)", "len(r)"),
        ("takes the scale", "/ phi, phi)", "/ phi, 1 / phi)"),
        ("standard deviation", "abs(future) / phi, phi", "phi, abs(future) / phi"),
        ("shape < 0", PAYMENT, "rng.gamma(future / phi, phi)"),
    ],
    "write-gibbs": [
        ("1 / rate", "1 / (a / m", "(a / m", "1 / (M", "(M"),
        ("prior is missing", "a + P", "P", "a / m + ", ""),
        ("dispersion is missing", " / phi", ""),
        ("payments too", "np.outer(mu, gamma)", "phi * rng.poisson(np.outer(mu, gamma) / phi)"),
        ("Not yet", "a / m", "m / a"),
        ("Not yet", "rng.gamma(K / phi, 1 / (M / phi))", "K / M"),
        ("1000 numbers", "kept[100:]", "kept"),
    ],
    "write-hertig": [
        ("ultimates", *ULTIMATE),
        ("median", " + (1 + 1 / N) * nu2 / 2", ""),
        ("not nu2[j]", "nu2[1:]", "nu2[:-1]"),
        ("only estimated", "(1 + 1 / N) * ", ""),
    ],
    "write-hertig-error": [
        ("each pair", "for k in range(len(C))", "for k in [i]"),
        ("estimation error alone", "np.exp(p) - 1", "0"),
        ("process error alone", "min(q[i], q[k])", "0"),
        ("Not yet", "min(q[i], q[k])", "max(q[i], q[k])"),
    ],
    "write-paid-incurred": [
        ("erratic", "z = V_C", "z = V_H"),
        ("One half", " + V_H / 2", ""),
        ("One half", " + variance / 2", ""),
        ("Two half", " + V_H / 2", "", " + variance / 2", ""),
    ],
    "write-lifetimes": [
        ("drawn by itself", "alive & ", "", ">= q[x, t]", "< np.prod(1 - q[x, : t + 1])"),
        ("paid again", "alive & ", ""),
        ("year of death", "q[x, t])", "(q[x, t - 1] if t else 0))"),
    ],
    "write-hayne": [
        ("covariances too", "other in range(len(B))", "other in [one]"),
        ("counts twice", "other in range(len(B))", "other in range(one, len(B))"),
        ("count from 1", "(r + 1)", "r"),
        ("process part alone", "B[r] * B[t] * (shocks - 1) + ", ""),
    ],
    "write-ks": [
        ("Sort the", "U = np.sort(U)", "pass"),
        ("bottom of each step", "(l - 1)", "l"),
        ("below the diagonal", "np.max(U - (l - 1) / M)", "0"),
        ("changed its input U", "U = np.sort(U)", "U.sort()"),
    ],
    "write-crps": [
        ("mean absolute error", " - spread / 2", ""),
        ("half of the mean", "spread / 2", "spread"),
        ("with itself", "N - 1", "N"),
    ],
    "write-best-estimate": [
        ("before discounting", "(t - 0.5)", "0"),
        ("end of each year", "(t - 0.5)", "t"),
        ("Next year is t = 1", "start=1", "start=0"),
    ],
    "write-risk-margin": [
        ("end of that year", "len(B)) + 1", "len(B))"),
        ("valued at time t", " + 0.5", " + 0.5 + t"),
        ("discounted reserve", "** wait", "** 0"),
    ],
}


def mistaken(key, *changes):
    code = SOLUTIONS[key]
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in code, old
        code = code.replace(old, new)
    return code


def defined(code, name):
    names = {}
    exec(code, names)
    return names[name]
