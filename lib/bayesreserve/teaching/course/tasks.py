"""The tasks of an assignment: what each asks, what it needs, and how its judgment is marked."""

from collections.abc import Callable
from dataclasses import dataclass

from . import solutions
from .portfolios import Portfolio
from .working import Working

Answers = dict[str, float]


@dataclass(frozen=True)
class Task:
    """What the student reads, and the function that works the numbers that it asks for.

    ``needs`` names the lessons that must have been taught before the task is set. ``rubric`` lists
    the points that earn a mark each in its question of judgment.
    """

    text: str
    work: Callable[[Portfolio, Working], None]
    needs: tuple[str, ...]
    rubric: tuple[str, ...] = ()
    hint: str = ""

    def solve(self, data: Portfolio) -> Answers:
        """The numbers alone."""
        self.work(data, working := Working())
        return {name: item.value for name, item in working.items.items()}


TOPICS = {
    "chain_ladder": [
        Task(
            "Without the package, find the first chain-ladder factor, the reserve of the youngest "
            "accident year and the total reserve.",
            solutions.reserves,
            ("primer/chain-ladder",),
        ),
        Task(
            "In Mack's model, with his rule for the last variance parameter, find the process "
            "error, the estimation error and the root MSEP of the total reserve. Find the root "
            "MSEP of next year's claims development result too, and explain why it is smaller.",
            solutions.mack,
            ("primer/mack-formula", "primer/one-year", "full-bayes/merz-wuthrich"),
            (
                "One year brings the process risk of the next diagonal only.",
                "It revises each factor by just one link ratio, so most of the estimation error "
                "stays hidden. The yearly MSEPs add up to Mack's.",
            ),
        ),
    ],
    "estimation_error": [
        Task(
            "By how much do the BBMW formula and Gisler's gamma model each exceed Mack's "
            "estimation error of the total? Compare the errors, not their squares. Would the "
            "choice between the three change your advice?",
            solutions.estimation_errors,
            ("estimation-error/normal-model", "estimation-error/gamma-model"),
            (
                "No: the differences are tiny beside the error, and beside the doubt about s_j².",
                "They are of second order in the u_j, so matter only in a thin, volatile triangle.",
            ),
            "The errors agree to about four digits, so do not subtract them. Let T_j be step j's "
            "term in Mack's squared estimation error e², and u_j = s_j² / (S_j f_j²). To first "
            "order BBMW exceeds e by Σ T_j (u_{j+1} + u_{j+2} + ...) / (2e), and the gamma model "
            "adds another Σ T_j u_j / (2e).",
        )
    ],
    "bayesian_chain_ladder": [
        Task(
            "In the Bayesian chain ladder with flat priors on the factors, find the root MSEP of "
            "the total by empirical Bayes, and by full Bayes with k = 5. Find the one-year root "
            "MSEP with k = 5. Which development years are most sensitive to k, and why?",
            solutions.full_bayes,
            ("full-bayes/long-term", "full-bayes/one-year"),
            (
                "The last four development periods, which have fewer than five link ratios.",
                "There the posterior mean of σ² grows without limit with k. For the last period "
                "the posterior is the prior.",
            ),
            "Find the posterior means of the σ_j² by slices, or as the squares of the package's "
            "sigma_rms. First-order formulas are then close enough.",
        )
    ],
    "odp": [
        Task(
            "Fit the over-dispersed Poisson model. Give Pearson's estimate of the dispersion, and "
            "the large-sample root MSEP of the total. Do the residuals support its variance "
            "assumption?",
            solutions.odp,
            ("bayesian-odp/model", "bayesian-odp/exact"),
            (
                "Shows the residuals by development year or against the fitted means.",
                "Says that one dispersion needs an even spread, and judges their own plot by that.",
            ),
            "By hand, find each share γ_j as its column's total over the sum of its rows' "
            "ultimates, and each f_j - 1 as the next column's total over S_j.",
        )
    ],
    "bornhuetter_ferguson": [
        Task(
            "Take the planned loss ratio times the premium as each year's prior ultimate. With the "
            "chain-ladder pattern, find the Bornhuetter-Ferguson reserve of the youngest year and "
            "of all years. Account for the difference from the chain ladder.",
            solutions.bornhuetter_ferguson,
            ("bayesian-odp/bornhuetter-ferguson",),
            (
                "The pattern is the same: the plan takes the place of the chain ladder's ultimate.",
                "Compares the payments with the plan's, above all in the young years, to explain "
                "the sign of the difference.",
            ),
        )
    ],
    "hertig": [
        Task(
            "Fit Hertig's log-normal model with flat priors and sample variances, using Mack's "
            "rule for the last. Give the total reserve and its root MSEP. Do the last link ratios "
            "support the assumption that there is no tail?",
            solutions.hertig,
            ("tail-factors/the-tail", "tail-factors/hertig-error"),
            (
                "No: the last link ratios are still above 1. Quotes them.",
                "They are few, and a small tail multiplies every year's ultimate.",
            ),
            "Subtracting 1 from exp(x) loses digits when x is small: use x + x² / 2.",
        )
    ],
    "judgment": [
        Task(
            "One year's first link ratio is said to come from a single large claim. Leave it out, "
            "and find the selected first factor. With that factor, and a tail factor for this "
            "task alone, find the total reserve. What would you want to know before leaving the "
            "ratio out?",
            solutions.selections,
            ("primer/judgment", "primer/beyond"),
            (
                "A cause, known from outside the triangle, that will not recur or is reserved "
                "for separately.",
                "Dropping a ratio for being high lowers the reserve and flatters the error.",
            ),
        ),
        Task(
            "With the plain chain-ladder pattern, all link ratios and no tail, find the Cape Cod "
            "loss ratio and the total Cape Cod reserve.",
            solutions.cape_cod,
            ("primer/beyond",),
        ),
    ],
    "bootstrap": [
        Task(
            "Begin a bootstrap replicate by hand. Find the fitted mean of one increment in the "
            "over-dispersed Poisson model, and its Pearson residual, scaled for the degrees of "
            "freedom but not centred. That residual is drawn for the youngest year's only cell: "
            "find the pseudo-increment there.",
            solutions.replicate,
            ("bayesian-odp/model", "bayesian-odp/bootstrap"),
        ),
        Task(
            "Suppose that ten replicates give the totals below. Find the expected shortfall at "
            "70%, the Monte Carlo error of their mean (with n - 1 in the variance), and the number "
            "of replicates that would bring that error down to 50. What would so many replicates "
            "leave as uncertain as before?",
            solutions.risk_measures,
            ("bayesian-odp/bootstrap",),
            (
                "The process and estimation errors: only the Monte Carlo error shrinks.",
                "Whether the model is right: every replicate assumes it.",
            ),
        ),
    ],
    "gibbs": [
        Task(
            "Start a Gibbs sampler for the Bayesian ODP model from the chain-ladder pattern, with "
            "the planned loss ratio times the premium as prior ultimates. For the youngest year's "
            "size, find the shape and the mean of the gamma distribution that is drawn from, and "
            "the weight of the payments in that mean. Suppose that every size is drawn equal to "
            "its prior ultimate: find the mean of the next draw of the share γ_1. In a run of "
            "10,000 sweeps, draws k apart have the correlation r^k: find the effective sample "
            "size. How would you check that the run can be trusted?",
            solutions.gibbs,
            ("bayesian-odp/blend", "bayesian-odp/gibbs"),
            (
                "Several chains from scattered starts, less a burn-in, with R-hat near 1.",
                "A small Monte Carlo error for the reserve itself, or a case with a known answer.",
            ),
        )
    ],
    "paid_incurred": [
        Task(
            "For this task there is a tail, and you learn the oldest year's incurred claims. In "
            "the paid-incurred chain with J* = J and flat priors, find that year's reading, its "
            "weight, the tail factor of the younger years, and the total reserve. Use Hertig's "
            "variances for the other steps. What does the tail factor rest on?",
            solutions.paid_incurred,
            ("tail-factors/hertig-error", "tail-factors/case-reserves", "tail-factors/reserve"),
            (
                "On one year's case reserves, which are assumed to be right on average.",
                "An error in them is repeated in every year; the tail's variances are judgments.",
            ),
            "The reading is the lesson's adjusted log ratio of incurred to paid, and a step is a "
            "development period.",
        )
    ],
    "cash_flows": [
        Task(
            "Apart from the triangle, you hold a book of like claimants. Each is due a present "
            "value b at the end of each of three years, if alive, and q lists the three yearly "
            "chances of dying. Find the mean and the variance of one claim. Now all payments share "
            "a log-normal cost factor of mean 1, whose logarithm has the variance v. Find the "
            "standard error of the book, and the floor below which no number of claimants brings "
            "its coefficient of variation. Would a merger make the book much safer?",
            solutions.claimants,
            ("cash-flows/lifetimes", "cash-flows/factors", "cash-flows/diversification"),
            (
                "Process variance grows like N and parameter variance like N².",
                "So the gain is limited: compares their own book's cv with its floor.",
            ),
        )
    ],
    "back_test": [
        Task(
            "Your method has been tried on ten other portfolios, now closed. Find the percentile "
            "of the tenth outcome, between 0 and 1, under a normal distribution. For all ten, find "
            "the Kolmogorov-Smirnov distance and the coverage of the central 90% interval. Find "
            "the CRPS of a rough forecast for the tenth: its reserve with probability 1/2, and "
            "1.5 root MSEPs above or below it with 1/4 each. What do you conclude of the method?",
            solutions.percentiles,
            ("back-test/percentile", "back-test/pp-plot", "back-test/score"),
            (
                "Compares the KS statistic with its critical value, about 0.41 to 0.43, and "
                "concludes.",
                "Reads the shape (extreme percentiles: too narrow; low ones: too high), and says "
                "that ten outcomes prove little.",
            ),
            "The lesson calls the distance the Kolmogorov-Smirnov (KS) statistic.",
        )
    ],
    "intervals": [
        Task(
            "Work three ingredients of the drifting chain ladder, each on its own. First find the "
            "neighbours' amount for the youngest year's only cell, with weights that halve and no "
            "allowance for growth, and that cell's base.",
            solutions.neighbours,
            ("intervals/lumps", "intervals/neighbours"),
        ),
        Task(
            "Estimate the drift from one step alone, with each year's own amount as its base. "
            "With the prior N(0, 0.05²), find the weight of that estimate, and the posterior mean "
            "of the drift.",
            solutions.drift,
            ("intervals/drift",),
            hint="The drift is the lesson's trend in the settlement rate, and a step is a "
            "development period.",
        ),
        Task(
            "Take the plain chain ladder's future payments as certain but for future shocks. Find "
            "the standard deviation of their total, without the lesson's approximation. Would "
            "that error shrink beside the reserve in a portfolio ten times as large, and what "
            "evidence would make you trust the size of the shocks?",
            solutions.shocks,
            ("intervals/shocks", "intervals/verdict"),
            (
                "No: a shock strikes all payments alike, so this error grows with the reserve.",
                "A back-test on outcomes that were not used to choose it. The size is a prior, and "
                "nine calm diagonals say little about it.",
            ),
        ),
    ],
    "capital": [
        Task(
            "By the chain ladder, find next year's expected payments, and the discounted reserve "
            "with payments at mid-year. Find the capital at 99.5%, taking next year's undiscounted "
            "result to be normal with the Merz-Wüthrich error. Find the risk margin at a cost of "
            "6%, with capital that runs off like the discounted reserve. Why might this capital "
            "be too low?",
            solutions.capital,
            (
                "full-bayes/merz-wuthrich",
                "capital/discounting",
                "capital/re-reserving",
                "capital/risk-margin",
            ),
            (
                "The loss is skewed, and the variances are unknown: both lengthen its tail.",
                "The model leaves risks out, such as inflation or a change in settlement speed.",
            ),
        )
    ],
}
#: The topics that are set if none is named. They stay, so that a seed keeps its key.
USUAL = tuple(TOPICS)[:6]

CLOSING = (
    "In half a page, tell the finance director what reserve you would hold, how far the outcome "
    "might be from it, and which assumption worries you most."
)
CLOSING_RUBRIC = (
    "Names one reserve, in the right unit, with a reason that follows from their own figures.",
    "Gives a range with its probability, and does not call it a worst case.",
    "Names one assumption, and says in which direction the reserve errs if it fails.",
    "Can be read by someone who is not an actuary, and fits half a page.",
)
