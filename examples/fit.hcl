# Predicts four scenarios from sixty that were solved for the made-up town of Aldermoor.
# The last, with one person a car, lies outside the sweep and draws a warning.
fit "aldermoor" {
  times   = "data/times.csv"
  predict = "data/query.csv"
}
