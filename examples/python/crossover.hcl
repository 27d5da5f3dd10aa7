# A heuristic in Python: first alone, then as the start of the exact method.
# On Debian it needs python3-grpcio, python3-protobuf and python3-grpc-tools.

variable "python" { default = "/usr/bin/python3" }

plugin "heuristic-crossover" {
  command = [var.python, "crossover.py"]
  options { restarts = 10 }
}

decompose "alone" {
  graph      = "../data/commute.csv"
  method     = "heuristic"
  heuristics = ["heuristic-crossover"]
}

decompose "proven" {
  graph      = "../data/commute.csv"
  heuristics = ["heuristic-crossover"]
}
