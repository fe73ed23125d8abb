# The two courses. The build makes their lists on the lecturers' page from this, and the decks follow it.
# A meeting teaches some lessons in the room. Then students read others, and assignment topics are set.

short:
  - title: The chain ladder and its error
    teach: [primer/triangle, primer/chain-ladder, primer/mack-model, primer/mack-formula]
  - title: Next year's news, and outside opinion
    teach: [primer/one-year, full-bayes/merz-wuthrich, primer/bayes, bayesian-odp/bornhuetter-ferguson]
    read: [primer/judgment]
    set: [chain_ladder, bornhuetter_ferguson]
  - title: Three formulas for one error
    teach: [estimation-error/two-formulas, estimation-error/two-averages, estimation-error/normal-model, estimation-error/gamma-model, estimation-error/how-far-apart]
    read: [primer/beyond, primer/limits]
    set: [estimation_error]
  - title: Unknown variances
    teach: [full-bayes/model, full-bayes/volatility, full-bayes/long-term, full-bayes/limits]
    set: [judgment]
  - title: A whole distribution, and its outcome
    teach: [bayesian-odp/model, bayesian-odp/bootstrap, back-test/percentile]
    set: [bootstrap]
  - title: The back-test
    teach: [back-test/pp-plot, back-test/score, back-test/results, back-test/misses, back-test/limits]
    set: [back_test]

full:
  - title: The chain ladder and its error
    teach: [primer/triangle, primer/chain-ladder, primer/mack-model, primer/mack-formula]
  - title: Next year's news, and outside opinion
    teach: [primer/one-year, full-bayes/merz-wuthrich, primer/bayes, bayesian-odp/bornhuetter-ferguson]
    set: [chain_ladder, bornhuetter_ferguson]
  - title: Judgment, and two rival formulas
    teach: [primer/judgment, primer/beyond, estimation-error/two-formulas, estimation-error/two-averages]
    read: [primer/limits]
    set: [judgment]
  - title: Bayesian chain ladders
    teach: [estimation-error/normal-model, estimation-error/gamma-model, estimation-error/how-far-apart, full-bayes/model]
    read: [estimation-error/limits]
    set: [estimation_error]
  - title: Unknown variances
    teach: [full-bayes/volatility, full-bayes/long-term, full-bayes/one-year, full-bayes/limits]
    set: [bayesian_chain_ladder]
  - title: A model of the payments
    teach: [bayesian-odp/model, bayesian-odp/bootstrap, bayesian-odp/blend]
    read: [tail-factors/the-tail]
    set: [bootstrap]
  - title: By simulation and by formula
    teach: [bayesian-odp/gibbs, bayesian-odp/exact, tail-factors/hertig]
    read: [bayesian-odp/limits]
    set: [gibbs, odp]
  - title: A tail from case reserves
    teach: [tail-factors/hertig-error, tail-factors/case-reserves, tail-factors/reserve, tail-factors/limits]
    set: [hertig, paid_incurred]
  - title: Claims for life
    teach: [cash-flows/lifetimes, cash-flows/book, cash-flows/factors, cash-flows/diversification]
    read: [cash-flows/ruin, cash-flows/limits]
    set: [cash_flows]
  - title: The back-test
    teach: [back-test/percentile, back-test/pp-plot, back-test/score, back-test/results, back-test/misses]
    read: [back-test/limits]
    set: [back_test]
  - title: Intervals that hold
    teach: [intervals/lumps, intervals/neighbours, intervals/drift, intervals/shocks, intervals/incurred, intervals/verdict, intervals/limits]
    set: [intervals]
  - title: From a reserve to a balance sheet
    teach: [capital/discounting, capital/re-reserving, capital/risk-margin, capital/prior, capital/limits]
    set: [capital]

# What a student can do after each chapter's core lessons.
aims:
  primer: Run the chain ladder and Mack's formula by hand, weigh a factor against a prior, and bring in judgment, a tail and premiums
  estimation-error: Work three rival formulas, say what each averages over, and judge whether the choice matters
  full-bayes: Find the one-year error, allow for unknown variances, and tell when the prior decides the answer
  bayesian-odp: Use Bornhuetter-Ferguson, the bootstrap and a Gibbs sampler, and blend a plan with the payments
  tail-factors: Find Hertig's reserve and error, and read a tail from case reserves
  cash-flows: Value claims for life year by year, say which risks diversify, and find a chance of ruin
  back-test: Test predictive distributions against outcomes, and choose a method
  intervals: Model a trend in the settlement rate and calendar-year shocks, and test a tuned model on a hold-out sample
  capital: Discount a reserve, and find the capital for one bad year and the risk margin
