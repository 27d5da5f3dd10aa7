package expanded

import (
	"context"
	"testing"
)

// A source may have millions of paths in one phase, so a stop cannot wait for the phase to end.
func TestFillStopsWithinASource(t *testing.T) {
	s := &static{excess: []int64{0, 100}}
	s.addArcs(100, func(int32) (int32, int32, int64) { return 1, 0, 1 })
	if err := s.fill(stopOnFlow{t.Context(), s}); err == nil || s.value != 1 || s.excess[1] != 99 {
		t.Errorf("sent %d, with the error %v", s.value, err)
	}
}

type stopOnFlow struct {
	context.Context
	*static
}

func (c stopOnFlow) Err() error {
	if c.value > 0 {
		return context.Canceled
	}
	return nil
}
