format: jb-book
root: book/index
parts:
  - caption: Chapters
    numbered: 2
    chapters:
      - file: book/primer
      - file: book/estimation-error
      - file: book/full-bayes
      - file: book/bayesian-odp
      - file: book/tail-factors
      - file: book/cash-flows
      - file: book/back-test
  - caption: Using the book
    chapters:
      - file: book/your-own-triangle
      - file: book/lecturers
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/glossary
      - file: book/formulas
      - file: book/printed
      - file: book/data-sources
      - file: book/references
      - file: book/api
