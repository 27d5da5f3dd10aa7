package fewest

// promising returns false only if the steps from i on need more splits than are left.
func (s *bundleSearch) promising(i, splits int) bool {
	now := &s.states[i]
	if splits > 0 {
		return true
	}
	for j := i; j < len(s.steps); j++ {
		if !s.fits(now, &s.steps[j]) {
			return false
		}
	}
	return true
}

// fits returns false only if no set of the bundles that can reach the step's edge fills it exactly.
func (s *bundleSearch) fits(now *state, st *step) bool {
	flow := s.mul(st.flow, now.scale)
	s.work.spend(1)
	values := s.values[:0]
	var sum int64
	for j, b := range now.bundles {
		from, to := b.end[forward], st.near
		if st.side == backward {
			from, to = st.near, b.end[backward]
		}
		if !s.reach[int(from)*s.p.Nodes+int(to)] {
			continue
		}
		switch f := &now.forms[j]; {
		case now.unknowns > 0 && !f.known():
			if lo, _ := now.span(f); lo <= flow {
				return true
			}
		case f.c == flow:
			return true
		case f.c < flow:
			values, sum = append(values, f.c), s.add(sum, f.c)
		}
	}
	s.values = values
	return len(values) > 12 || hasSum(values, sum, flow)
}

// hasSum tells whether some of values, which add up to sum, add up to target.
func hasSum(values []int64, sum, target int64) bool {
	if target <= 0 || target >= sum {
		return target == 0 || target == sum
	}
	return hasSum(values[1:], sum-values[0], target-values[0]) || hasSum(values[1:], sum-values[0], target)
}
