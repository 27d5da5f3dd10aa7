# One flow, solved in several ways. `make build` makes lp-clp and lp-cbc; try --var lp=lp-glpk.
variable "lp" {
  default = "lp-clp"
}

plugin "heuristic-localsearch" {
  options {
    moves = "rewire"
  }
}

decompose "other-plugins" {
  graph      = "data/commute.csv"
  lp         = var.lp
  pricer     = "pricer-table"
  heuristics = ["heuristic-matching", "heuristic-localsearch"]
  time_limit = "30s"
}

decompose "as-published" {
  graph         = "data/commute.csv"
  method        = "thesis"
  no_heuristics = true
}

decompose "edge-formulation" {
  graph   = "data/commute.csv"
  method  = "mip"
  lp      = "lp-cbc"
  integer = true
}
