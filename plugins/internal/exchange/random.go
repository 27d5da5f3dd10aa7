package exchange

import (
	"math/bits"
	"math/rand/v2"
)

// random draws straight from the generator: rand.Rand's indirect call shows in the search's profile.
type random struct{ rand.PCG }

func (r *random) coin() bool { return r.Uint64()&1 == 1 }

// below returns a number in [0, n).
func (r *random) below(n int) int { return int(r.below64(int64(n))) }

func (r *random) below64(n int64) int64 {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int64(high)
}
