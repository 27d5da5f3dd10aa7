//go:build !purego

package vec

import "testing"

func TestWithoutAVX512(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestDenseLoopsMatchPlainOnes(t)
}
