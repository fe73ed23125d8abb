borrowing-from-the-neighbours: credibility-between-accident-years
what-the-neighbours-suggest: an-estimate-from-the-neighbouring-years
the-blend: the-base-as-a-credibility-estimate
let-the-triangle-choose: the-posterior-of-the-credibility
what-it-does-to-the-back-test: the-back-test-with-the-neighbours
