# A tank leaks for five minutes at the east end of a grid of streets, and the wind turns while people walk out.
plugin "hazard-advdiff" {
  options {
    release {
      x        = 1596 # metres, as in grid-nodes.csv
      y        = 756
      mass     = 100 # kg
      duration = 300 # seconds
    }
    wind {
      speed = 3  # m/s
      from  = 90 # degrees, so it blows toward the west
    }
    wind {
      start   = 240
      speed   = 2
      compass = "NE"
    }
  }
}

# A route from each crossing that never comes back to a place.
routes "each" {
  network = "data/grid.csv"
  nodes   = "data/grid-nodes.csv"
  sinks   = ["0_0", "0_19"]
  step    = "10s"
  hazard  = "hazard-advdiff"
  method  = "acyclic"

  time_limit = "5s"
}

# Routes for 220 people, of whom a street takes six in a step.
routes "crowd" {
  network = "data/grid.csv"
  nodes   = "data/grid-nodes.csv"
  sinks   = ["0_0", "0_19"]
  step    = "10s"
  hazard  = "hazard-advdiff"
  supply  = "data/grid-supply.csv"
  wait    = true

  time_limit = "5s"
}
