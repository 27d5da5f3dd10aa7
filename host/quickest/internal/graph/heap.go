package graph

// Heap is a priority queue of items and keys that are not negative. Of two
// items with the same key, the greater comes first. Each pair is one word, which
// makes it several times as fast as container/heap.
type Heap []uint64

// Push adds an item.
func (h *Heap) Push(key, item int32) {
	x := uint64(key)<<32 | uint64(^uint32(item))
	heap := append(*h, x)
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2] > x; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], *h = x, heap
}

// Pop removes the item with the least key.
func (h *Heap) Pop() (key, item int32) {
	heap := *h
	n := len(heap) - 1
	top, x, i := heap[0], heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if heap[child+1] < heap[child] {
			child++
		}
		if x <= heap[child] {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], *h = x, heap[:n]
	return int32(top >> 32), int32(^uint32(top))
}
