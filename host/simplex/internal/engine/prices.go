package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/outflow-opt/outflow/host/simplex/internal/vec"
)

// packAfter is the number of pivots after which packing the columns is likely to pay.
const packAfter = 4

// price is what the primal method tracks for a nonbasic variable.
type price struct {
	reduced, weight float64
	// The inner loops multiply by these rather than branch.
	sign  float32 // turns reduced into the gain; 0 if the variable has become basic
	known float32 // 1 if weight is known, else 0
}

// priceList is the primal method's compact copy of the nonbasic variables, over
// which it passes twice in every iteration. A variable keeps its slot while it is basic.
type priceList struct {
	vars     []int32
	prices   []price
	products []vec.Pair
	packed   vec.Packed // the columns of the first slots
	free     []int32    // the slots whose sign follows the reduced cost
}

// loadPrices fills the list from the variables.
func (e *Engine) loadPrices(pack bool) {
	e.listMovable()
	var ones []*vec.Sparse
	if pack && e.rows <= vec.MaxPacked {
		ones = e.sortForPacking()
	}
	l := &e.list
	l.packed.Pack(ones, e.rows)
	l.vars, l.prices, l.free = l.vars[:0], l.prices[:0], l.free[:0]
	for _, j := range e.movable {
		l.vars, l.prices = append(l.vars, j), append(l.prices, priceOf(&e.vars[j]))
		if e.vars[j].state == atZero {
			l.free = append(l.free, int32(len(l.vars)-1))
		}
	}
}

// sortForPacking puts the movable columns of zeros and ones first, by length, and returns them.
func (e *Engine) sortForPacking() []*vec.Sparse {
	keys := make([]uint64, len(e.movable))
	for k, j := range e.movable {
		length := uint64(math.MaxUint32)
		if column := &e.vars[j].column; column.Value == nil {
			length = uint64(len(column.Index))
		}
		keys[k] = length<<32 | uint64(j)
	}
	slices.Sort(keys)
	ones := make([]*vec.Sparse, 0, len(keys))
	for k, key := range keys {
		e.movable[k] = int32(uint32(key))
		if column := &e.vars[e.movable[k]].column; column.Value == nil {
			ones = append(ones, column)
		}
	}
	return ones
}

// storePrices copies the list back to the variables.
func (e *Engine) storePrices() {
	for slot, j := range e.list.vars {
		if v, p := &e.vars[j], e.list.prices[slot]; v.state != basic {
			v.reduced, v.weight = p.reduced, p.weight
		}
	}
	e.list.vars = e.list.vars[:0]
}

func priceOf(v *variable) price {
	p := price{reduced: v.reduced, weight: v.weight, sign: [...]float32{atLower: -1, atUpper: 1, basic: 0}[v.state]}
	if v.weight != 0 {
		p.known = 1
	}
	return p
}

// relist brings the list up to date with variable j.
func (e *Engine) relist(j int32) {
	l := &e.list
	if slot := slices.Index(l.vars, j); slot >= 0 {
		l.prices[slot] = priceOf(&e.vars[j])
	} else {
		l.vars, l.prices = append(l.vars, j), append(l.prices, priceOf(&e.vars[j]))
	}
}

// chooseEntering returns the variable with the steepest edge, or -1 if none improves.
func (e *Engine) chooseEntering() int32 {
	l := &e.list
	for _, slot := range l.free {
		if p := &l.prices[slot]; e.vars[l.vars[slot]].state == atZero {
			p.sign = float32(cmp.Compare(p.reduced, 0))
		}
	}
	best, steepest := -1, 0.0
	for slot := l.steeper(0, 0); slot >= 0; slot = l.steeper(slot+1, steepest) {
		p := &l.prices[slot]
		if float64(p.sign)*p.reduced <= e.dualTolerance.zero {
			continue
		}
		if p.weight < 0.99 { // unknown, or spoilt by rounding: no edge is that short
			e.basis.Column(e.alpha, &e.vars[l.vars[slot]].column)
			p.weight, p.known = 1+vec.Dot(e.alpha, e.alpha), 1
		}
		if slope := p.reduced * p.reduced / p.weight; slope > steepest {
			best, steepest = slot, slope
		}
	}
	if best < 0 {
		return -1
	}
	return l.vars[best]
}

// steeper returns the first slot from the given one whose squared slope exceeds the bar, or -1.
func (l *priceList) steeper(from int, bar float64) int {
	prices := l.prices[from:]
	for k := range prices {
		if p := &prices[k]; float64(p.sign)*p.reduced*math.Abs(p.reduced) > bar*p.weight {
			return from + k
		}
	}
	return -1
}

// updatePrices updates reduced costs and weights, given those of the variable that entered.
func (e *Engine) updatePrices(pivot, reduced, weight float64) {
	l := &e.list
	e.setPairs(e.rho, e.tau)
	l.products = slices.Grow(l.products[:0], len(l.prices))
	prices, products := l.prices, l.products[:len(l.prices)]
	l.packed.DotPairs(products, e.pairs)
	for slot := l.packed.Len(); slot < len(products); slot++ {
		products[slot][0], products[slot][1] = e.vars[l.vars[slot]].column.DotPairs(e.pairs)
	}
	reducedStep, square, cross := reduced/pivot, weight/(pivot*pivot), 2/pivot
	for slot := range prices {
		p, inRow, overlap := &prices[slot], products[slot][0], products[slot][1]
		p.reduced -= inRow * reducedStep
		p.weight += float64(p.known) * inRow * (inRow*square - overlap*cross)
	}
}
