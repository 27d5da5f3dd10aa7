package jobs

import (
	"slices"

	"github.com/outflow-opt/outflow/core/flow"
	"github.com/outflow-opt/outflow/core/heuristic"
	"github.com/outflow-opt/outflow/core/lp"
	"github.com/outflow-opt/outflow/core/pricing"
	"github.com/outflow-opt/outflow/host/decompose"
	"github.com/outflow-opt/outflow/host/internal/job"
	"github.com/outflow-opt/outflow/internal/fault"
)

// EngineOptions choose the plugins of the decomposition engine, for every job that uses it.
type EngineOptions struct {
	LP           string   `option:"lp" plugin:"lp" help:"the LP back end"`
	Pricer       string   `option:"pricer" plugin:"pricer" help:"the pricer"`
	Heuristics   []string `option:"heuristic" hcl:"heuristics" plugin:"heuristic" help:"a heuristic; repeat it for several, which run in order"`
	NoHeuristics bool     `option:"no-heuristics" help:"run no heuristic"`
	Seed         int64    `option:"seed" help:"seeds the random choices"`
}

func defaultEngine() EngineOptions {
	return EngineOptions{LP: "builtin", Pricer: "pricer-labeling", Heuristics: []string{"heuristic-localsearch"}, Seed: 1}
}

// The engine's messages call a plugin by its String method.
type (
	pluginName string
	namedLP    struct {
		lp.Solver
		pluginName
	}
	namedPricer struct {
		pricing.Pricer
		pluginName
	}
	namedHeuristic struct {
		heuristic.Heuristic
		pluginName
	}
)

func (n pluginName) String() string { return string(n) }

// plug gives opts the plugins that its method and objective can use.
func (o EngineOptions) plug(env *job.Env, opts *decompose.Options) error {
	opts.Seed = o.Seed
	if opts.Method == decompose.Greedy || opts.Objective == decompose.Paths && opts.Method != decompose.Heuristics {
		return nil
	}
	if opts.Method != decompose.Heuristics {
		solver, err := env.LP(o.LP)
		if err != nil {
			return err
		}
		pricer, err := env.Pricer(o.Pricer)
		if err != nil {
			return err
		}
		opts.LP, opts.Pricer = namedLP{solver, pluginName(o.LP)}, namedPricer{pricer, pluginName(o.Pricer)}
	}
	if o.NoHeuristics {
		return nil
	}
	for _, name := range o.Heuristics {
		h, err := env.Heuristic(name)
		if err != nil {
			return err
		}
		opts.Heuristics = append(opts.Heuristics, namedHeuristic{h, pluginName(name)})
	}
	return nil
}

// GraphFormat says how to read a file of graphs.
type GraphFormat struct {
	Format     string `option:"format" choices:"csv,graph,tntp,graphml,dot" help:"the graph's format, if neither its name nor its content tells"`
	FromColumn string `option:"from-column" help:"the column with each edge's first node"`
	ToColumn   string `option:"to-column" help:"the column with each edge's second node"`
	FlowColumn string `option:"flow-column" help:"the column or attribute with the flows, or a network's capacities"`
	CostColumn string `option:"cost-column" help:"the column or attribute with the costs"`
	IDColumn   string `option:"id-column" help:"the column or attribute with the edges' ids"`
	UnitCost   bool   `option:"unit-cost" help:"let every edge cost 1"`
}

func (f GraphFormat) read(path string, capacities bool) ([]*flow.Graph, error) {
	return flow.Read(path, flow.ReadOptions{
		Format: f.Format, From: f.FromColumn, To: f.ToColumn, Flow: f.FlowColumn, Cost: f.CostColumn, ID: f.IDColumn,
		Capacity: capacities, UnitCost: f.UnitCost,
	})
}

// PathOptions say where paths may start and end, and what they may carry.
type PathOptions struct {
	Integer bool     `option:"integer" help:"every path carries a whole number"`
	Alpha   *float64 `option:"alpha" help:"every path carries a multiple of this"`
	Sources []string `option:"sources" help:"the only nodes where paths may start"`
	Sinks   []string `option:"sinks" help:"the only nodes where paths may end"`
}

func (o PathOptions) check() error {
	switch {
	case o.Alpha != nil && !(*o.Alpha > 0):
		return fault.New("alpha must be above 0")
	case o.Alpha != nil && o.Integer && *o.Alpha != 1:
		return fault.New("integer means an alpha of 1; give only one of the two")
	}
	return nil
}

func (o PathOptions) reading() decompose.Reading {
	reading := decompose.Reading{Sources: slices.Clone(o.Sources), Sinks: slices.Clone(o.Sinks)}
	if o.Integer {
		reading.Alpha = 1
	} else if o.Alpha != nil {
		reading.Alpha = *o.Alpha
	}
	return reading
}
