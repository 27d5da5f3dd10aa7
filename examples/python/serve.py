"""Serves a Python function as an Outflow heuristic.

This file is the protocol's side, and can be reused as it is. It needs gRPC,
protobuf and grpc_tools, and plugin.proto beside it.
"""

import importlib
import json
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Callable

grpc = importlib.import_module("grpc")

COOKIE = "7f3a1c-outflow"
PROTOCOL_VERSION = 1

Edges = tuple[int, ...]
Paths = dict[Edges, int]
"""Paths from source to sink, each with the amount that it carries."""


@dataclass(frozen=True)
class Problem:
    """A flow from node 0 to the last node, with tails[e] < heads[e]."""

    nodes: int
    tails: list[int]
    heads: list[int]
    costs: list[int]
    flow: list[int]
    bound: int
    """No decomposition's longest path costs less than this."""
    seed: int
    options: dict[str, Any]
    time_is_up: Callable[[], bool]


class Declined(Exception):
    """Raise this for a problem that the heuristic is not made for."""


def log(level: str, message: str) -> None:
    """Write to Outflow's log, at the level debug, info, warn or error."""
    sys.stderr.write(json.dumps({"level": level, "message": message}) + "\n")


def compile_protocol() -> tuple[Any, Any]:
    """Return the modules with the protocol's messages and its services."""
    protoc = importlib.import_module("grpc_tools.protoc")
    here = os.path.dirname(os.path.abspath(__file__))
    with tempfile.TemporaryDirectory() as out:
        flags = [f"-I{here}", f"--python_out={out}",
                 f"--grpc_python_out={out}"]
        if protoc.main(["protoc", *flags, os.path.join(here, "plugin.proto")]):
            sys.exit(f"cannot compile plugin.proto in {here}")
        sys.path.append(out)
        messages = importlib.import_module("plugin_pb2")
        services = importlib.import_module("plugin_pb2_grpc")
        sys.path.remove(out)
    return messages, services


class Servicer:
    """The services Plugin and Heuristic."""

    def __init__(self, pb: Any, description: dict[str, Any],
                 decompose: Callable[[Problem], Paths]) -> None:
        self.pb = pb
        self.description = pb.Description(kind="heuristic", **description)
        self.decompose = decompose
        self.options: dict[str, Any] = {}
        self.stopped: set[int] = set()

    def Describe(self, request: Any, context: Any) -> Any:
        return self.description

    def Configure(self, request: Any, context: Any) -> Any:
        self.options = json.loads(request.options_json)
        return self.pb.Features()

    def Stop(self, request: Any, context: Any) -> Any:
        self.stopped.add(request.id)  # It may overtake the call that it stops.
        return self.pb.Empty()

    def Decompose(self, request: Any, context: Any) -> Any:
        call, graph = request.call, request.graph
        limit = call.seconds if call.HasField("seconds") else float("inf")
        end = time.monotonic() + limit
        problem = Problem(
            graph.nodes, list(graph.tails), list(graph.heads),
            list(graph.costs), list(request.flow), request.bound,
            request.seed, self.options,
            lambda: call.id in self.stopped or time.monotonic() >= end)
        try:
            paths = self.decompose(problem)
        except Declined as reason:
            return self.pb.DecomposeReply(declined=str(reason))
        finally:
            self.stopped.discard(call.id)
        return self.pb.DecomposeReply(paths=self.pb.Paths(
            lengths=[len(path) for path in paths],
            edges=[edge for path in paths for edge in path],
            flows=list(paths.values())))


def serve(description: dict[str, Any],
          decompose: Callable[[Problem], Paths]) -> None:
    """Answer Outflow's calls until it ends.

    The description has the fields of the message Description, except kind.
    """
    if os.environ.get("OUTFLOW_PLUGIN") != COOKIE:
        sys.exit("This is a plugin, which outflow starts. Try: "
                 f"outflow plugins check -- {sys.executable} {sys.argv[0]}")
    pb, services = compile_protocol()
    servicer = Servicer(pb, description, decompose)
    server = grpc.server(ThreadPoolExecutor(256),
                         options=[("grpc.max_receive_message_length", -1)])
    services.add_PluginServicer_to_server(servicer, server)
    services.add_HeuristicServicer_to_server(servicer, server)
    if sys.platform == "win32":
        port = server.add_insecure_port("127.0.0.1:0")
        address = f"tcp|127.0.0.1:{port}"
    else:
        socket = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "socket")
        server.add_insecure_port(f"unix:{socket}")
        address = f"unix|{socket}"
    server.start()
    print(f"1|{PROTOCOL_VERSION}|{address}|grpc", flush=True)
    sys.stdin.read()  # It closes when Outflow ends, in whatever way.
    os._exit(0)  # An orderly exit would wait for calls that still run.
