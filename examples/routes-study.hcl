# The study of section 7.2 of the thesis: people walk out of a grid of 400 crossings, 84 m or a minute apart.
# The exits are the two western corners, and the gas escapes at the crossing farthest from both.
variable "quick" { default = false }

locals {
  runs    = var.quick ? 5 : 500
  release = [{ x = 1596, y = 756, mass = 100, radius = 20 }]
}

plugin "westward" {
  use = "hazard-advdiff"
  options {
    release     = local.release
    wind        = [{ speed = 3, compass = "E" }]
    diffusivity = 30
  }
}

plugin "northward" {
  use = "hazard-advdiff"
  options {
    release     = local.release
    wind        = [{ speed = 3, compass = "S" }]
    diffusivity = 30
  }
}

routes "westward" {
  network = "data/grid.csv"
  nodes   = "data/grid-nodes.csv"
  sinks   = ["0_0", "0_19"]
  step    = "10s"
  hazard  = "westward"
  study   = true
  runs    = local.runs
}

routes "northward" {
  network = "data/grid.csv"
  nodes   = "data/grid-nodes.csv"
  sinks   = ["0_0", "0_19"]
  step    = "10s"
  hazard  = "northward"
  study   = true
  runs    = local.runs
}
