// The textbook way to a quickest flow, as a baseline: build the time-expanded network,
// find its maximum flow with LEMON, and search for the least horizon that serves all supply.
//
// Usage: quickest NETWORK.csv SUPPLY.csv SINKS.txt
// The tables are plain, with the columns from,to,capacity,time and node,time,amount in that order.
#include <lemon/preflow.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <sstream>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

struct Edge { int from, to; int64_t capacity; int time; };
struct Release { int node, time; int64_t amount; };

struct Problem {
  std::unordered_map<std::string, int> numbers;
  std::vector<Edge> edges;
  std::vector<Release> releases;
  std::vector<bool> isSink;
  int64_t supply = 0;

  int node(const std::string& name) { return numbers.try_emplace(name, numbers.size()).first->second; }

  bool fits(int horizon) const {
    // Node 0 is the source, node 1 stands for all sinks, and a layer of copies follows for each step.
    const int width = numbers.size();
    auto copy = [&](int v, int step) { return isSink[v] ? 1 : 2 + step * width + v; };
    std::vector<std::tuple<int, int, int64_t>> arcs;
    for (const Release& r : releases)
      if (r.time <= horizon) arcs.emplace_back(0, copy(r.node, r.time), r.amount);
    for (int step = 0; step <= horizon; step++) {
      for (const Edge& e : edges)
        if (!isSink[e.from] && step + e.time <= horizon) arcs.emplace_back(copy(e.from, step), copy(e.to, step + e.time), e.capacity);
      for (int v = 0; v < width && step < horizon; v++)
        if (!isSink[v]) arcs.emplace_back(copy(v, step), copy(v, step + 1), supply);
    }
    std::sort(arcs.begin(), arcs.end());
    std::vector<std::pair<int, int>> ends;
    for (const auto& [from, to, capacity] : arcs) ends.emplace_back(from, to);

    lemon::StaticDigraph graph;
    graph.build(2 + (horizon + 1) * width, ends.begin(), ends.end());
    lemon::StaticDigraph::ArcMap<int64_t> capacities(graph);
    for (size_t i = 0; i < arcs.size(); i++) capacities[graph.arc(i)] = std::get<2>(arcs[i]);
    lemon::Preflow<lemon::StaticDigraph, decltype(capacities)> preflow(graph, capacities, graph.node(0), graph.node(1));
    preflow.runMinCut();
    return preflow.flowValue() == supply;
  }
};

// words returns a file's cells, less its first lines.
std::istringstream words(const char* path, int skipped) {
  std::ifstream file(path);
  std::string text, line;
  while (std::getline(file, line))
    if (skipped-- <= 0) text += line + ' ';
  std::replace(text.begin(), text.end(), ',', ' ');
  return std::istringstream(text);
}

int main(int argc, char** argv) {
  if (argc != 4) return std::cerr << "usage: quickest NETWORK.csv SUPPLY.csv SINKS.txt\n", 2;
  Problem p;
  std::string a, b;
  int64_t amount;
  int time;
  for (auto in = words(argv[1], 1); in >> a >> b >> amount >> time;) p.edges.push_back({p.node(a), p.node(b), amount, time});
  for (auto in = words(argv[2], 1); in >> a >> time >> amount; p.supply += amount) p.releases.push_back({p.node(a), time, amount});
  p.isSink.resize(p.numbers.size());
  for (auto in = words(argv[3], 0); in >> a;) p.isSink[p.numbers.at(a)] = true;

  int tooShort = -1, enough = 1;
  for (; !p.fits(enough); enough *= 2) tooShort = enough;
  while (enough - tooShort > 1) {
    const int middle = (tooShort + enough) / 2;
    (p.fits(middle) ? enough : tooShort) = middle;
  }
  std::cout << "time=" << enough << '\n';
}
