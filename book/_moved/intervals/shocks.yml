shocks-that-do-not-diversify: calendar-year-shocks
how-large-are-they: the-prior-for-the-size-of-the-shocks
what-it-does-to-the-back-test: the-back-test-with-the-shocks
