package timed

// Queue is a binary heap of numbered items, the least value first.
// It spares the searches container/heap's allocation for each entry.
type Queue []entry

type entry struct {
	Value
	item int32
}

// Push adds an item.
func (q *Queue) Push(v Value, item int32) {
	h := append(*q, entry{})
	i := len(h) - 1
	for ; i > 0 && v.Less(h[(i-1)/2].Value); i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *q = entry{v, item}, h
}

// Pop removes the least item of a queue that is not empty.
func (q *Queue) Pop() (Value, int32) {
	h := *q
	top, last, i := h[0], h[len(h)-1], 0
	for child := 1; child < len(h)-1; child = 2*i + 1 {
		if h[child+1].Less(h[child].Value) {
			child++
		}
		if !h[child].Less(last.Value) {
			break
		}
		h[i], i = h[child], child
	}
	h[i], *q = last, h[:len(h)-1]
	return top.Value, top.item
}
