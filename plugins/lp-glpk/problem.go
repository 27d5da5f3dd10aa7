//go:build cgo

package main

// #cgo LDFLAGS: -lglpk
// #include "bridge.h"
// static int has_thread_state(void) { return glp_config("TLS") != 0; }
import "C"

import (
	"errors"
	"math"
	"runtime"

	"github.com/outflow-opt/outflow/core/lp"
	"github.com/outflow-opt/outflow/plugins/internal/lplib"
)

func version() string { return C.GoString(C.glp_version()) }

func checkThreads() error {
	if C.has_thread_state() == 0 {
		return errors.New("this GLPK cannot be used from several threads: build it with --enable-reentrant")
	}
	return nil
}

// withGLPK runs a function on a new GLPK problem. GLPK keeps its state per
// thread, so the goroutine stays on one, which it leaves clean.
func withGLPK(use func(glpk)) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer C.glp_free_env()
	C.quieten()
	use(glpk{C.glp_create_prob()})
}

// problem sends every call to the goroutine that owns the GLPK problem.
type problem struct {
	calls chan func(glpk)
}

func newProblem() lplib.Problem {
	p := problem{calls: make(chan func(glpk))}
	go withGLPK(func(g glpk) {
		for call := range p.calls {
			call(g)
		}
	})
	return p
}

func (p problem) do(call func(glpk)) {
	done := make(chan struct{})
	p.calls <- func(g glpk) {
		defer close(done)
		call(g)
	}
	<-done
}

func (p problem) Close() { close(p.calls) }

func (p problem) Apply(edit lp.Edit) { p.do(func(g glpk) { g.apply(edit) }) }

func (p problem) Simplex(dual bool, watch *lplib.Watch) (s lp.Solution, err error) {
	p.do(func(g glpk) { s, err = g.simplex(dual, watch) })
	return s, err
}

// glpk is a GLPK problem on its own thread. Its rows and columns count from 1.
type glpk struct {
	p *C.glp_prob
}

func (g glpk) rows() int    { return int(C.glp_get_num_rows(g.p)) }
func (g glpk) columns() int { return int(C.glp_get_num_cols(g.p)) }

func (g glpk) apply(edit lp.Edit) {
	if n := len(edit.DropColumns); n > 0 {
		g.evict(edit.DropColumns)
		C.glp_del_cols(g.p, C.int(n), indices(edit.DropColumns))
	}
	if n := len(edit.DropRows); n > 0 {
		C.glp_del_rows(g.p, C.int(n), indices(edit.DropRows))
	}
	for _, r := range edit.AddRows {
		i := C.glp_add_rows(g.p, 1)
		g.boundRow(i, r.Lower, r.Upper)
		C.glp_set_mat_row(g.p, i, C.int(len(r.Columns)), indices(r.Columns), numbers(r.Values))
	}
	for _, c := range edit.AddColumns {
		j := C.glp_add_cols(g.p, 1)
		g.boundColumn(j, c.Lower, c.Upper)
		C.glp_set_obj_coef(g.p, j, C.double(c.Cost))
		C.glp_set_mat_col(g.p, j, C.int(len(c.Rows)), indices(c.Rows), numbers(c.Values))
	}
	for _, b := range edit.ColumnBounds {
		g.boundColumn(C.int(b.Index+1), b.Lower, b.Upper)
	}
	for _, b := range edit.RowBounds {
		g.boundRow(C.int(b.Index+1), b.Lower, b.Upper)
	}
	for _, c := range edit.Costs {
		C.glp_set_obj_coef(g.p, C.int(c.Index+1), C.double(c.Value))
	}
}

// evict replaces those of the columns that are basic by slacks, since GLPK does not
// mend a basis that is too small. Elimination on their rows of the inverse finds
// slacks that keep it regular.
func (g glpk) evict(columns []int32) {
	if g.rows() == 0 || C.glp_bf_exists(g.p) == 0 && C.glp_factorize(g.p) != 0 {
		return
	}
	var inverse [][]C.double
	for _, j := range columns {
		if position := C.glp_get_col_bind(g.p, C.int(j+1)); position != 0 {
			row := make([]C.double, 1+g.rows())
			row[position] = 1
			C.glp_btran(g.p, &row[0])
			inverse = append(inverse, row)
		}
	}
	for k, row := range inverse {
		pivot := 1
		for i, v := range row {
			if v*v > row[pivot]*row[pivot] {
				pivot = i
			}
		}
		C.glp_set_row_stat(g.p, C.int(pivot), C.GLP_BS)
		for _, later := range inverse[k+1:] {
			factor := later[pivot] / row[pivot]
			for i, v := range row {
				later[i] -= factor * v
			}
		}
	}
}

func (g glpk) boundRow(i C.int, lower, upper float64) {
	C.glp_set_row_bnds(g.p, i, boundKind(lower, upper), C.double(lower), C.double(upper))
}

func (g glpk) boundColumn(j C.int, lower, upper float64) {
	C.glp_set_col_bnds(g.p, j, boundKind(lower, upper), C.double(lower), C.double(upper))
}

func boundKind(lower, upper float64) C.int {
	switch noLower, noUpper := math.IsInf(lower, -1), math.IsInf(upper, 1); {
	case noLower && noUpper:
		return C.GLP_FR
	case noLower:
		return C.GLP_UP
	case noUpper:
		return C.GLP_LO
	case lower == upper:
		return C.GLP_FX
	}
	return C.GLP_DB
}

// indices makes a GLPK array of GLPK indices: both count from 1.
func indices(s []int32) *C.int {
	array := make([]C.int, 1+len(s))
	for k, i := range s {
		array[1+k] = C.int(i + 1)
	}
	return &array[0]
}

// numbers makes a GLPK array.
func numbers(s []float64) *C.double { return (*C.double)(&append([]float64{0}, s...)[0]) }
