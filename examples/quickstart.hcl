# Twelve commuters are counted on nine roads. Who took which way, if the longest trip was as short as can be?
decompose "commute" {
  graph = "data/commute.csv"
}
