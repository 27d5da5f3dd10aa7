# Sixty scenarios for Aldermoor. Run it again, or with longer lists, and only what is missing is solved.
evacuate "sweep" {
  map           = "data/aldermoor.osm"
  center        = [45, -30]
  radius        = "5km"
  people_factor = [1.5, 2, 2.5, 4]
  speed_factor  = [0.1, 0.2, 0.4, 0.7, 1]
  delay         = ["0m", "60m", "120m"]
  out           = "out/aldermoor-sweep"
}
