"""An Outflow heuristic that shortens the longest path by crossing it over.

Two paths that meet at a node can exchange what comes after it. Starting from
any decomposition, the longest path makes the exchange that helps it most,
until none does.
"""

import random
from itertools import accumulate
from typing import Optional

from serve import Edges, Paths, Problem, log, serve

DESCRIPTION = {
    "name": "heuristic-crossover",
    "version": "1.0.0",
    "summary": "Exchanges the longest path's tail with others, in Python",
    "options": [
        {"name": "restarts", "type": "int", "default_json": "3", "min": 0,
         "help": "searches after the first, each from a random start"},
        {"name": "exchanges", "type": "int", "default_json": "500", "min": 0,
         "help": "the most exchanges in one search"},
    ],
}


def peel(problem: Problem, chance: random.Random) -> Paths:
    """Follow random edges to the sink, and take out what the path can hold."""
    left = problem.flow.copy()
    leaving: list[list[int]] = [[] for _ in range(problem.nodes)]
    for edge, tail in enumerate(problem.tails):
        leaving[tail].append(edge)
    paths: Paths = {}
    while leaving[0]:
        path, node = [], 0
        while leaving[node]:
            path.append(chance.choice(leaving[node]))
            node = problem.heads[path[-1]]
        paths[tuple(path)] = amount = min(left[edge] for edge in path)
        for edge in path:
            left[edge] -= amount
            if left[edge] == 0:
                leaving[problem.tails[edge]].remove(edge)
    return paths


class Search:
    """A decomposition, with the cost of each path after each of its edges."""

    def __init__(self, problem: Problem, start: Paths) -> None:
        self.problem = problem
        self.paths: Paths = {}
        self.so_far: dict[Edges, list[int]] = {}
        for path, amount in start.items():
            self.add(path, amount)

    def add(self, path: Edges, amount: int) -> None:
        self.paths[path] = self.paths.get(path, 0) + amount
        self.so_far[path] = list(
            accumulate(self.problem.costs[edge] for edge in path))
        if self.paths[path] == 0:
            del self.paths[path], self.so_far[path]

    def longest(self) -> tuple[int, Edges]:
        return max((costs[-1], path) for path, costs in self.so_far.items())

    def best_cut(self, path: Edges) -> Optional[tuple[int, Edges, int]]:
        """Return where to cut path, and which other path to cut where."""
        heads, mine = self.problem.heads, self.so_far[path]
        place = {heads[edge]: i for i, edge in enumerate(path)}
        best, least = None, mine[-1]
        for other, theirs in self.so_far.items():
            for j, edge in enumerate(other):
                if (i := place.get(heads[edge])) is None:
                    continue
                lead = mine[i] - theirs[j]
                longer = max(mine[-1] - lead, theirs[-1] + lead)
                if longer < least:
                    best, least = (i + 1, other, j + 1), longer
        return best

    def improve(self) -> bool:
        """Make one exchange, if there is one that helps."""
        cost, path = self.longest()
        if cost <= self.problem.bound or not (cut := self.best_cut(path)):
            return False
        i, other, j = cut
        amount = min(self.paths[path], self.paths[other])
        self.add(path, -amount)
        self.add(other, -amount)
        self.add(path[:i] + other[j:], amount)
        self.add(other[:j] + path[i:], amount)
        return True


def decompose(problem: Problem) -> Paths:
    chance = random.Random(problem.seed)
    best: Paths = {}
    least = 0
    for restart in range(1 + problem.options["restarts"]):
        search = Search(problem, peel(problem, chance))
        for _ in range(problem.options["exchanges"]):
            if problem.time_is_up() or not search.improve():
                break
        cost, _path = search.longest()
        log("debug", f"search {restart} ends with a longest path of {cost}")
        if not best or cost < least:
            best, least = search.paths, cost
        if least <= problem.bound or problem.time_is_up():
            break
    return best


if __name__ == "__main__":
    serve(DESCRIPTION, decompose)
