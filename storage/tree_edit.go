package storage

import (
	"slices"
	"strings"
)

// own returns the node at a place in the tree, copied first if another tree has it too.
func (t *tree) own(place **node) *node {
	n := *place
	if n.owner == t.owner {
		return n
	}
	owned := &node{heads: n.heads, keys: n.keys, records: n.records, patches: n.patches, borrowed: true, children: withRoom(n.children), owner: t.owner}
	owned.vectors.Store(n.vectors.Load())
	*place = owned
	return owned
}

// withRoom returns a copy that takes one more element without moving.
func withRoom[S ~[]T, T any](s S) S {
	if s == nil {
		return nil
	}
	return append(make(S, 0, len(s)+1), s...)
}

// unborrow gives an owned node arrays of its own.
func (n *node) unborrow() {
	if !n.borrowed {
		return
	}
	n.heads, n.keys, n.records, n.borrowed = withRoom(n.heads), withRoom(n.keys), withRoom(n.records), false
	for _, p := range n.patches {
		n.records[p.position] = p.record
	}
	n.patches = nil
}

// reshape gets an owned node ready to gain or lose entries.
func (n *node) reshape() {
	n.unborrow()
	if n.vectors.Load() != nil {
		n.vectors.Store(nil)
	}
}

func (n *node) insertKey(i int, key string) {
	if n.heads = slices.Insert(n.heads, i, headOf(key)); n.keys != nil {
		n.keys = slices.Insert(n.keys, i, key)
	}
}

func (n *node) deleteKey(i int) {
	if n.heads = slices.Delete(n.heads, i, i+1); n.keys != nil {
		n.keys = slices.Delete(n.keys, i, i+1)
	}
}

func (n *node) width() int { return len(n.records) + len(n.children) }

func (t *tree) capacity(n *node) int {
	switch {
	case !n.isLeaf():
		return branchSize
	case t.clustered:
		return clusteredLeafSize
	}
	return leafSize
}

// placement is what set did below a node.
type placement uint8

const (
	replaced placement = iota
	inserted
	appended // inserted after all the node's other entries
)

// set adds or replaces an entry, and returns the record that it had.
func (t *tree) set(key string, record Record) (previous Record, existed bool) {
	if t.root == nil {
		if t.root = (&node{owner: t.owner}); !t.clustered {
			t.root.keys = []string{}
		}
	}
	previous, how := t.setIn(t.own(&t.root), key, record)
	if how == replaced {
		return previous, true
	}
	if t.size++; t.root.width() > t.capacity(t.root) {
		t.root = &node{keys: []string{}, children: []child{{t.root, t.size}}, owner: t.owner}
		t.split(t.root, 0, how)
	}
	return "", false
}

func (t *tree) setIn(n *node, key string, record Record) (Record, placement) {
	if n.isLeaf() {
		return n.setInLeaf(key, record)
	}
	i := n.childFor(key)
	below := t.own(&n.children[i].node)
	previous, how := t.setIn(below, key, record)
	if how == replaced {
		return previous, how
	}
	if i < len(n.children)-1 {
		how = inserted
	}
	if n.children[i].size++; below.width() > t.capacity(below) {
		t.split(n, i, how)
	}
	return "", how
}

func (n *node) setInLeaf(key string, record Record) (Record, placement) {
	i, found := n.search(key)
	if found {
		previous := n.record(i)
		n.replace(i, record)
		n.outdateVectors(i, previous, record)
		return previous, replaced
	}
	n.reshape()
	n.insertKey(i, key)
	if n.records = slices.Insert(n.records, i, record); i == len(n.records)-1 {
		return "", appended
	}
	return "", inserted
}

func (n *node) replace(i int, record Record) {
	const mostPatches = 12
	if n.borrowed && len(n.patches) < mostPatches {
		n.patches = slices.DeleteFunc(withRoom(n.patches), func(p patch) bool { return p.position == i })
		n.patches = append(n.patches, patch{i, record})
		return
	}
	n.unborrow()
	n.records[i] = record
}

// cutOff moves the elements from a position on into a new slice with so much room.
func cutOff[T any](s *[]T, from, room int) []T {
	if *s == nil {
		return nil
	}
	tail := append(make([]T, 0, room), (*s)[from:]...)
	*s = slices.Delete(*s, from, len(*s))
	return tail
}

// split halves a child that has just grown. One that grows at its end stays full instead, so ascending keys leave no gaps.
func (t *tree) split(parent *node, i int, how placement) {
	left, right := parent.children[i].node, &node{owner: t.owner}
	room := left.width()
	cut := room / 2
	if how == appended {
		cut = room - 1
	}
	right.heads, right.keys = cutOff(&left.heads, cut, room), cutOff(&left.keys, cut, room)
	right.records, right.children = cutOff(&left.records, cut, room), cutOff(&left.children, cut, room)
	var separator string
	moved := len(right.records)
	if left.isLeaf() {
		separator = strings.Clone(right.key(0)) // or it would keep its record alive
	} else {
		separator = left.keys[cut-1]
		left.deleteKey(cut - 1)
		for _, c := range right.children {
			moved += c.size
		}
	}
	parent.reshape()
	parent.insertKey(i, separator)
	parent.children[i].size -= moved
	parent.children = slices.Insert(parent.children, i+1, child{right, moved})
}

// delete removes an entry, if there is one, and returns its record.
func (t *tree) delete(key string) Record {
	record, found := t.get(key)
	if !found {
		return ""
	}
	if t.size--; t.size == 0 {
		t.root = nil
		return record
	}
	t.deleteIn(t.own(&t.root), key)
	for len(t.root.children) == 1 {
		t.root = t.root.children[0].node
	}
	return record
}

// deleteIn removes a key that is below an owned node, and is not the only one there.
func (t *tree) deleteIn(n *node, key string) {
	if n.isLeaf() {
		i, _ := n.search(key)
		n.reshape()
		n.deleteKey(i)
		n.records = slices.Delete(n.records, i, i+1)
		return
	}
	i := n.childFor(key)
	if n.children[i].size--; n.children[i].size == 0 {
		n.dropChild(i)
		return
	}
	below := t.own(&n.children[i].node)
	t.deleteIn(below, key)
	capacity := t.capacity(below)
	fitsInto := func(neighbour int) bool {
		return 0 <= neighbour && neighbour < len(n.children) && n.children[neighbour].node.width()+below.width() <= capacity
	}
	switch {
	case below.width() >= capacity/4:
	case fitsInto(i - 1):
		t.merge(n, i-1)
	case fitsInto(i + 1):
		t.merge(n, i)
	}
}

func (n *node) dropChild(i int) {
	n.reshape()
	n.deleteKey(max(i-1, 0))
	n.children = slices.Delete(n.children, i, i+1)
}

// merge moves the entries of the next child into a child.
func (t *tree) merge(parent *node, i int) {
	left, right := t.own(&parent.children[i].node), parent.children[i+1]
	if left.reshape(); !left.isLeaf() {
		left.insertKey(len(left.heads), parent.keys[i])
	}
	left.heads, left.keys = append(left.heads, right.node.heads...), append(left.keys, right.node.keys...)
	left.records, left.children = run{right.node, 0, len(right.node.records)}.appendTo(left.records), append(left.children, right.node.children...)
	parent.children[i].size += right.size
	parent.dropChild(i + 1)
}
