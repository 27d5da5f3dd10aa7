# A made-up valley with three settlements and two ways out. One step is 30 seconds.

# How soon can everyone be out, and which roads decide that?
quickest "at-once" {
  network          = "data/valley.csv"
  supply           = "data/valley-cars.csv"
  sinks            = ["North", "South"]
  step             = "30s"
  earliest_arrival = true
  out              = "out/valley"
}

# People take up to 20 minutes to get ready, and nobody may queue on the way.
quickest "with-delay" {
  network       = "data/valley.csv"
  supply        = "data/valley-cars.csv"
  sinks         = ["North", "South"]
  step          = "30s"
  delay         = "20m"
  storage_limit = 0
}

# The mill alone, with one signposted route.
quickest "one-route" {
  network     = "data/valley.csv"
  source      = "Mill"
  amount      = 400
  sinks       = ["North", "South"]
  single_path = true
}
