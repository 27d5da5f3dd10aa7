# How long does it take to clear five kilometres around Aldermoor, a made-up town, and what would help?
evacuate "as-it-is" {
  map    = "data/aldermoor.osm"
  center = [45, -30]
  radius = "5km"
  delay  = "30m"
  out    = "out/aldermoor"
}

evacuate "all-lanes-outward" {
  map           = "data/aldermoor.osm"
  center        = [45, -30]
  radius        = "5km"
  delay         = "30m"
  reverse_roads = ["A 4"]
}
