package proof

import (
	"cmp"
	"slices"

	"github.com/outflow-opt/outflow/host/decompose/internal/network"
)

// Goal scores a decomposition by the window that its costs span. Lower is better.
type Goal int

// The goals.
const (
	Longest Goal = iota
	Shortest
	Spread
)

// Score returns the longest cost, the shortest negated, or their difference.
func (o Goal) Score(w network.Window) int64 {
	switch o {
	case Longest:
		return w.Max
	case Shortest:
		return -w.Min
	}
	return w.Max - w.Min
}

// Stretch widens w until it has the given score.
func (o Goal) Stretch(w network.Window, score int64) network.Window {
	switch o {
	case Longest:
		return network.Window{Max: score}
	case Shortest:
		return network.Window{Min: -score, Max: network.Unlimited}
	}
	lowest := max(w.Min-(score-o.Score(w))/2, 0)
	return network.Window{Min: lowest, Max: lowest + score}
}

// BestOpen returns the window with the best score that lies inside no closed one.
// If no decomposition fits a closed window, that score is a bound. No path costs more than costLimit.
func (o Goal) BestOpen(closed []network.Window, costLimit int64) network.Window {
	closed = append(slices.Clone(closed), network.Window{Min: costLimit + 1, Max: network.Unlimited})
	slices.SortFunc(closed, func(a, b network.Window) int { return cmp.Compare(a.Min, b.Min) })
	best, found := network.Window{}, false
	covered := int64(-1) // by the closed windows that start before this one
	for _, w := range closed {
		if w.Min > 0 && covered < network.Unlimited {
			open := network.Window{Min: w.Min - 1, Max: covered + 1}
			if o == Spread {
				open.Min = min(open.Min, open.Max)
			}
			if !found || o.Score(open) < o.Score(best) {
				best, found = open, true
			}
		}
		covered = max(covered, w.Max)
	}
	if !found {
		return network.Window{Max: network.Unlimited}
	}
	return o.Stretch(best, o.Score(best))
}

// Windows lists the windows of refutations.
func Windows(refutations []Refutation) []network.Window {
	windows := make([]network.Window, len(refutations))
	for i, r := range refutations {
		windows[i] = r.Window
	}
	return windows
}

// Needed returns as few of the refutations as still give the same bound.
func (o Goal) Needed(refutations []Refutation, costLimit int64) []Refutation {
	bound := o.Score(o.BestOpen(Windows(refutations), costLimit))
	for i := 0; i < len(refutations); {
		rest := slices.Delete(slices.Clone(refutations), i, i+1)
		if o.Score(o.BestOpen(Windows(rest), costLimit)) == bound {
			refutations = rest
		} else {
			i++
		}
	}
	return refutations
}
