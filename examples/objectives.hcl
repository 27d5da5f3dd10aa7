# Other senses of fair, in whole commuters, and a flow that is chosen and not given.
decompose "closest-together" {
  graph     = "data/commute.csv"
  objective = "spread"
  integer   = true
}

decompose "fair-all-the-way-down" {
  graph     = "data/commute.csv"
  objective = "lex"
  integer   = true
}

decompose "fewest-routes" {
  graph     = "data/commute.csv"
  objective = "paths"
}

best-flow "seven-across" {
  network = "data/bridges.csv"
  value   = 7
}
