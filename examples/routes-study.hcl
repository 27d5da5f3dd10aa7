# The study of section 7.2 of the thesis: 500 runs of four methods, in two winds.
#
# People walk out of a grid of 400 crossings that are 84 m, or a minute, apart. The exits are the two western corners,
# and the gas escapes at a crossing that is farthest from both. With the variables map, lat and lon they walk out of a
# zone on an OpenStreetMap extract instead, and the gas escapes at its centre.
variable "runs" { default = 500 }
variable "map" { default = "" }
variable "lat" { default = 0 }
variable "lon" { default = 0 }
variable "radius" { default = "500m" }

locals {
  grid    = var.map == ""
  network = local.grid ? "data/grid.csv" : var.map
  nodes   = local.grid ? "data/grid-nodes.csv" : null
  sinks   = local.grid ? ["0_0", "0_19"] : null
  step    = local.grid ? "10s" : "5s"
  center  = local.grid ? null : "${var.lat},${var.lon}"
  radius  = local.grid ? null : var.radius
  release = { x = local.grid ? 1596 : 0, y = local.grid ? 756 : 0, mass = 100, radius = 20 }
}

plugin "westward" {
  use = "hazard-advdiff"
  options {
    release     = [local.release]
    wind        = [{ speed = 3, compass = "E" }]
    diffusivity = 30
  }
}

routes "westward" {
  hazard  = "westward"
  study   = true
  runs    = var.runs
  network = local.network
  nodes   = local.nodes
  sinks   = local.sinks
  step    = local.step
  center  = local.center
  radius  = local.radius
}

plugin "northward" {
  use = "hazard-advdiff"
  options {
    release     = [local.release]
    wind        = [{ speed = 3, compass = "S" }]
    diffusivity = 30
  }
}

routes "northward" {
  hazard  = "northward"
  study   = true
  runs    = var.runs
  network = local.network
  nodes   = local.nodes
  sinks   = local.sinks
  step    = local.step
  center  = local.center
  radius  = local.radius
}
