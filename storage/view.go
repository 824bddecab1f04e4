package storage

import (
	"slices"
	"strings"
)

// view is one index as a transaction sees it.
type view struct {
	committed *tree
	// own holds the transaction's entries in the index, and written its keys in the clustered one. Both may be nil.
	own, written *tree
}

func newView(index *Index, committed trees, use *tableUse) view {
	v := view{committed: committed[index.position]}
	if use != nil && use.pending != nil && use.pending[0].size > 0 {
		v.own, v.written = use.pending[index.position], use.pending[0]
	}
	return v
}

// frozen returns a view that the transaction's later writes do not change.
func (v view) frozen() view {
	if v.written != nil {
		v.own, v.written = v.own.freeze(), v.written.freeze()
	}
	return v
}

// hides reports whether the transaction has replaced or deleted a committed row.
func (v view) hides(record Record) bool {
	if v.written == nil {
		return false
	}
	_, written := v.written.get(record.Key())
	return written
}

// untouched returns the start of a range, up to the transaction's first write. It is empty where that is not known, or is
// too short to be worth reading apart.
func (v view) untouched(r Range) Range {
	switch {
	case v.written == nil:
		return r
	case !v.committed.clustered:
		return noRows
	}
	start := r
	v.written.walk(r, false, func(key string, _ Record) bool {
		if start.end = key; v.committed.count(start) < columnarRows {
			start = noRows
		}
		return false
	})
	return start
}

// read appends the first rows of a range to dst, about limit of them, and returns what is left of the range.
func (v view) read(dst []Record, r Range, reverse bool, limit int) ([]Record, Range) {
	if v.written != nil {
		return v.readMerged(dst, r, reverse, limit)
	}
	rest := noRows
	dst = slices.Grow(dst, limit)
	v.committed.walk(r, reverse, func(key string, record Record) bool {
		if len(dst) == limit {
			_, rest = r.splitBefore(key, reverse)
			return false
		}
		dst = append(dst, record)
		return true
	})
	return dst, rest
}

func (v view) readMerged(dst []Record, r Range, reverse bool, limit int) ([]Record, Range) {
	type entry struct {
		key    string
		record Record
	}
	// Narrow the range until neither tree has more than limit entries in it.
	whole, rest := r, noRows
	for _, t := range [...]*tree{v.committed, v.own} {
		n := 0
		t.walk(r, reverse, func(key string, _ Record) bool {
			if n++; n > limit {
				r, rest = whole.splitBefore(key, reverse)
			}
			return n <= limit
		})
	}
	own := make([]entry, 0, firstBatch)
	v.own.walk(r, false, func(key string, record Record) bool {
		if record != "" {
			own = append(own, entry{key, record})
		}
		return true
	})
	v.committed.walk(r, false, func(key string, record Record) bool {
		for ; len(own) > 0 && own[0].key < key; own = own[1:] {
			dst = append(dst, own[0].record)
		}
		if !v.hides(record) {
			dst = append(dst, record)
		}
		return true
	})
	for _, e := range own {
		dst = append(dst, e.record)
	}
	if reverse {
		slices.Reverse(dst)
	}
	return dst, rest
}

// first returns a row whose key starts with prefix, or an empty record.
func (v view) first(prefix string) (found Record) {
	from := Range{start: prefix}
	if v.own != nil {
		v.own.walk(from, false, func(key string, record Record) bool {
			if !strings.HasPrefix(key, prefix) {
				return false
			}
			found = record
			return found == ""
		})
	}
	if found != "" {
		return found
	}
	v.committed.walk(from, false, func(key string, record Record) bool {
		if !strings.HasPrefix(key, prefix) {
			return false
		}
		if !v.hides(record) {
			found = record
		}
		return found == ""
	})
	return found
}
