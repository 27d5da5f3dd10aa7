# Figure 4.9 of the thesis: its three heuristics on random pearl graphs, against the
# optimum in whole paths. groups.csv holds the figure's points (mean_ratio) and
# error bars (ratio_deviation), over twenty graphs of each size.
#
#   outflow bench examples/bench/pearl-heuristics.hcl --var quick=true

variable "quick" {
  description = "four small sizes, with three graphs of each"
  default     = false
}

# Each heuristic in its published form: Algorithms 7, 9 and 10.
plugin "local-search" {
  use = "heuristic-localsearch"
  options { moves = "swap" }
}

plugin "matching" {
  use = "heuristic-matching"
  options { order = "series-parallel" }
}

plugin "scheduling" { use = "heuristic-lpt" }

bench "pearl-heuristics" {
  out        = var.quick ? "out/pearl-heuristics-quick" : "out/pearl-heuristics"
  time_limit = var.quick ? "2s" : "1m"

  generate "pearl" {
    length = var.quick ? [3, 10] : [3, 5, 10, 20, 40] # the number of pearls
    width  = var.quick ? [3, 6] : [3, 5, 10, 20]      # their size
    seeds  = range(1, var.quick ? 4 : 21)
  }

  matrix {
    method     = "heuristic"
    heuristics = ["local-search", "matching", "scheduling"]
    integer    = true
  }

  matrix "optimum" { integer = true }
}
