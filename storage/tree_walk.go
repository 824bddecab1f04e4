package storage

// run is the entries of one leaf from one position up to another. It is never empty.
type run struct {
	leaf     *node
	from, to int
}

// appendTo appends the run's records.
func (r run) appendTo(dst []Record) []Record {
	start := len(dst)
	dst = append(dst, r.leaf.records[r.from:r.to]...)
	for _, p := range r.leaf.patches {
		if r.from <= p.position && p.position < r.to {
			dst[start+p.position-r.from] = p.record
		}
	}
	return dst
}

// eachRun visits the entries of a range leaf by leaf, until visit returns false.
func (t *tree) eachRun(r Range, reverse bool, visit func(run) bool) {
	if t.root != nil {
		t.root.eachRun(r, reverse, visit)
	}
}

func (n *node) eachRun(r Range, reverse bool, visit func(run) bool) bool {
	first, last := 0, len(n.heads)
	if r.end != "" {
		last, _ = n.search(r.end)
	}
	if n.isLeaf() {
		if r.start != "" {
			first, _ = n.search(r.start)
		}
		return first >= last || visit(run{n, first, last})
	}
	if r.start != "" {
		first = n.childFor(r.start)
	}
	for step := range last - first + 1 {
		i := first + step
		if reverse {
			i = last - step
		}
		var inside Range // only the outermost children can reach beyond the range
		if i == first {
			inside.start = r.start
		}
		if i == last {
			inside.end = r.end
		}
		if !n.children[i].node.eachRun(inside, reverse, visit) {
			return false
		}
	}
	return true
}

// walk visits the entries of a range in order, until visit returns false.
func (t *tree) walk(r Range, reverse bool, visit func(key string, record Record) bool) {
	t.eachRun(r, reverse, func(entries run) bool {
		for step := range entries.to - entries.from {
			i := entries.from + step
			if reverse {
				i = entries.to - 1 - step
			}
			if !visit(entries.leaf.key(i), entries.leaf.record(i)) {
				return false
			}
		}
		return true
	})
}

// all visits every entry.
func (t *tree) all(visit func(key string, record Record) bool) { t.walk(Range{}, false, visit) }

// records returns the run's records, in spare if they cannot be handed out where they lie.
func (r run) records(spare *[]Record) []Record {
	if r.leaf.patches == nil {
		return r.leaf.records[r.from:r.to]
	}
	*spare = r.appendTo((*spare)[:0])
	return *spare
}
