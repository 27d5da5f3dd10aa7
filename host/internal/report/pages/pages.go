// Package pages makes each job's report from its results, one page a file.
package pages

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/outflow-opt/outflow/host/internal/report/svg"
)

type number interface {
	~int | ~int32 | ~int64 | ~float64
}

const exactDigits = 8

// exact, rough and whole write a number with all digits that matter, with three, and with no fraction.
func exact(x float64) string     { return svg.Number(x, exactDigits) }
func rough(x float64) string     { return svg.Number(x, 3) }
func whole[T number](x T) string { return svg.Number(math.Round(float64(x)), 1) }

// tidy rewrites the numbers in a job's own sentence, which must not hold users' names, with at most so many digits.
func tidy(sentence string, digits int) string {
	return regexp.MustCompile(`\b\d+(\.\d+)?(e[-+]\d+)?`).ReplaceAllStringFunc(sentence, func(text string) string {
		x, _ := strconv.ParseFloat(text, 64) // The pattern matches only numbers.
		return svg.Number(x, digits)
	})
}

// percent does not round a part up to the whole.
func percent(share float64) string {
	if share > 0.995 && share < 1-1e-9 {
		return "over 99%"
	}
	return svg.Number(math.Round(1e4*share)/100, 2) + "%"
}

func count[T number](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return whole(n) + " " + noun + "s"
}

// descending returns a copy of the items with the greatest first.
func descending[T any, K cmp.Ordered](items []T, key func(T) K) []T {
	return slices.SortedStableFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(key(b), key(a)) })
}

func first[T any](items []T, most int) []T { return items[:min(len(items), most)] }

func each[T, U any](items []T, f func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

// spaced picks at most so many items, evenly from the first to the last.
func spaced[T any](items []T, most int) []T {
	if len(items) <= most {
		return items
	}
	out := make([]T, most)
	for i := range out {
		out[i] = items[i*(len(items)-1)/(most-1)]
	}
	return out
}

// way writes a route's stops, or its two ends if they are many.
func way(stops []string) string {
	if stops = slices.Compact(slices.Clone(stops)); len(stops) > 9 {
		stops = slices.Concat(stops[:5], []string{"…"}, stops[len(stops)-3:])
	}
	return strings.Join(stops, " → ")
}

// share places x between low and high, and in the middle if they are the same.
func share(x, low, high float64) float64 {
	if high <= low {
		return 0.5
	}
	return (x - low) / (high - low)
}
