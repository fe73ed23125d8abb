swap-one-factor-at-a-time: replacing-one-factor-at-a-time
average-over-what-might-have-been: averaging-over-other-possible-triangles
all-the-years-together: the-msep-of-the-total
watching-it-come-true: a-check-by-simulation
