the-triangle-ends-before-the-claims-do: tail-factors-from-ratios-and-fitted-curves
a-second-triangle: the-incurred-triangle
what-a-fitted-curve-does: fitting-a-curve-to-the-development-factors
