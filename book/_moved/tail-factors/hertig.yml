hertig-s-model: hertig-s-log-normal-model
steps-that-add: log-link-ratios
back-from-logarithms: the-predicted-development-factor
