format: jb-book
root: book/index
parts:
  - caption: Chapters
    numbered: 2
    chapters:
      - file: book/primer
        sections:
          - file: book/primer/triangle
          - file: book/primer/chain-ladder
          - file: book/primer/mack-model
          - file: book/primer/mack-formula
          - file: book/primer/derivation
          - file: book/primer/checks
          - file: book/primer/one-year
          - file: book/primer/bayes
          - file: book/primer/judgment
          - file: book/primer/beyond
          - file: book/primer/limits
          - file: book/primer/exercises
          - file: book/primer/write
      - file: book/estimation-error
        sections:
          - file: book/estimation-error/two-formulas
          - file: book/estimation-error/two-averages
          - file: book/estimation-error/normal-model
          - file: book/estimation-error/gamma-model
          - file: book/estimation-error/how-far-apart
          - file: book/estimation-error/process-variance
          - file: book/estimation-error/over-factors
          - file: book/estimation-error/over-triangles
          - file: book/estimation-error/paper
          - file: book/estimation-error/limits
          - file: book/estimation-error/exercises
          - file: book/estimation-error/write
      - file: book/full-bayes
        sections:
          - file: book/full-bayes/merz-wuthrich
          - file: book/full-bayes/run-off
          - file: book/full-bayes/model
          - file: book/full-bayes/volatility
          - file: book/full-bayes/long-term
          - file: book/full-bayes/posterior
          - file: book/full-bayes/one-year
          - file: book/full-bayes/priors
          - file: book/full-bayes/paper
          - file: book/full-bayes/limits
          - file: book/full-bayes/exercises
          - file: book/full-bayes/write
      - file: book/bayesian-odp
        sections:
          - file: book/bayesian-odp/bornhuetter-ferguson
          - file: book/bayesian-odp/model
          - file: book/bayesian-odp/bootstrap
          - file: book/bayesian-odp/blend
          - file: book/bayesian-odp/gibbs
          - file: book/bayesian-odp/exact
          - file: book/bayesian-odp/mode
          - file: book/bayesian-odp/recursion
          - file: book/bayesian-odp/patterns
          - file: book/bayesian-odp/paper
          - file: book/bayesian-odp/limits
          - file: book/bayesian-odp/exercises
          - file: book/bayesian-odp/write
      - file: book/tail-factors
        sections:
          - file: book/tail-factors/the-tail
          - file: book/tail-factors/hertig
          - file: book/tail-factors/hertig-error
          - file: book/tail-factors/case-reserves
          - file: book/tail-factors/reserve
          - file: book/tail-factors/conditioning
          - file: book/tail-factors/several-years
          - file: book/tail-factors/judgment
          - file: book/tail-factors/paper
          - file: book/tail-factors/limits
          - file: book/tail-factors/exercises
          - file: book/tail-factors/write
      - file: book/cash-flows
        sections:
          - file: book/cash-flows/lifetimes
          - file: book/cash-flows/book
          - file: book/cash-flows/factors
          - file: book/cash-flows/diversification
          - file: book/cash-flows/mortality
          - file: book/cash-flows/estimation
          - file: book/cash-flows/new-claims
          - file: book/cash-flows/ruin
          - file: book/cash-flows/paper
          - file: book/cash-flows/limits
          - file: book/cash-flows/exercises
          - file: book/cash-flows/write
      - file: book/back-test
        sections:
          - file: book/back-test/percentile
          - file: book/back-test/pp-plot
          - file: book/back-test/score
          - file: book/back-test/results
          - file: book/back-test/misses
          - file: book/back-test/fair-test
          - file: book/back-test/meyers
          - file: book/back-test/wider-priors
          - file: book/back-test/limits
          - file: book/back-test/exercises
          - file: book/back-test/write
      - file: book/intervals
        sections:
          - file: book/intervals/lumps
          - file: book/intervals/neighbours
          - file: book/intervals/drift
          - file: book/intervals/shocks
          - file: book/intervals/incurred
          - file: book/intervals/verdict
          - file: book/intervals/derivation
          - file: book/intervals/limits
          - file: book/intervals/exercises
      - file: book/capital
        sections:
          - file: book/capital/discounting
          - file: book/capital/re-reserving
          - file: book/capital/risk-margin
          - file: book/capital/risk-adjustment
          - file: book/capital/prior
          - file: book/capital/limits
          - file: book/capital/exercises
          - file: book/capital/write
  - caption: Using the book
    chapters:
      - file: book/practice
      - file: book/try-your-triangle
      - file: book/your-own-triangle
        sections:
          - file: book/your-own-triangle/files
          - file: book/your-own-triangle/notes
      - file: book/progress
      - file: book/lecturers
      - file: book/assessment
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/glossary
      - file: book/formulas
      - file: book/printed
      - file: book/data-sources
      - file: book/references
      - file: book/notices
      - file: book/api
