package decompose

import (
	"fmt"

	"github.com/outflow-opt/outflow/host/decompose/internal/instance"
)

// place is one of the engine's edges in the input's terms: an edge by its id, or a source or sink by its node.
type place struct {
	kind placeKind
	name string
}

type placeKind int

const (
	onEdge placeKind = iota
	atSource
	atSink
	atHub
)

func placeOf(in *instance.Instance, e int) place {
	switch origin := in.Origin[e]; {
	case origin >= 0:
		return place{onEdge, in.Input.ID(int(origin))}
	case origin == instance.Hub:
		return place{kind: atHub}
	case in.To[e] == in.Sink():
		return place{atSink, in.Input.Nodes[^origin]}
	default:
		return place{atSource, in.Input.Nodes[^origin]}
	}
}

func (p place) String() string {
	if p.kind == atHub {
		return "the network"
	}
	return fmt.Sprintf("%s %q", [...]string{onEdge: "edge", atSource: "the source", atSink: "the sink"}[p.kind], p.name)
}

// lists returns the weights by their kind of place.
func (w *Weights) lists() [3]*map[string]int64 {
	return [...]*map[string]int64{onEdge: &w.Edges, atSource: &w.Sources, atSink: &w.Sinks}
}
