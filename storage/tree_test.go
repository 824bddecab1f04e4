package storage

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// keyed returns a record that holds only a version and its key.
func keyed(key string, version int) Record {
	return Record(binary.LittleEndian.AppendUint32(fmt.Append(nil, version, key), uint32(len(key))))
}

type treeModel struct {
	tree    *tree
	entries map[string]Record
}

func (m treeModel) check(t *testing.T, random *rand.Rand, someKey func() string) {
	t.Helper()
	keys := slices.Sorted(maps.Keys(m.entries))
	for _, r := range []Range{{}, {start: someKey()}, {end: someKey()}, {start: someKey(), end: someKey()}} {
		var want, forward, backward []Record
		for _, key := range keys {
			if key >= r.start && (r.end == "" || key < r.end) {
				want = append(want, m.entries[key])
			}
		}
		m.tree.walk(r, false, func(_ string, record Record) bool { forward = append(forward, record); return true })
		m.tree.walk(r, true, func(_ string, record Record) bool { backward = append(backward, record); return true })
		if slices.Reverse(backward); !slices.Equal(forward, want) || !slices.Equal(backward, want) || m.tree.count(r) != len(want) {
			t.Fatalf("%q has %d entries: walked %d and %d, counted %d", r.start+".."+r.end, len(want), len(forward), len(backward), m.tree.count(r))
		}
	}
	for range min(len(keys), 50) {
		i := random.IntN(len(keys))
		if got, _ := m.tree.get(keys[i]); got != m.entries[keys[i]] || m.tree.at(i) != got {
			t.Fatalf("entry %d, %q: get gives %q, at gives %q", i, keys[i], got, m.tree.at(i))
		}
	}
}

func TestTreeIsASortedMapWhoseCopiesNeverChange(t *testing.T) {
	const keySpace, rounds, steps = 20_000, 24, 5000
	for _, clustered := range []bool{true, false} {
		random := rand.New(rand.NewPCG(1, 1))
		keyOf := func(n int) string { return fmt.Sprintf("%03d.....%d", n/100, n%100) } // a hundred keys share a head
		someKey := func() string { return keyOf(random.IntN(keySpace)) }
		m, earlier := treeModel{newTree(clustered), map[string]Record{}}, []treeModel(nil)
		for round := range rounds {
			// The tree grows, shrinks to almost nothing and grows again, at random places and along stretches.
			deletions, n, stride := []int{1, 1, 5, 10, 10, 0}[round/4], random.IntN(keySpace), []int{1, 7919, keySpace - 1, 1}[round%4]
			for step := range steps {
				n = (n + stride) % keySpace
				key := keyOf(n)
				var previous Record
				want := m.entries[key]
				if random.IntN(10) < deletions {
					previous = m.tree.delete(key)
					delete(m.entries, key)
				} else {
					m.entries[key] = keyed(key, step)
					previous, _ = m.tree.set(key, m.entries[key])
				}
				if step%8 == 0 && round%2 == 0 { // as a commit does, so that leaves are borrowed and get patches
					m.tree = m.tree.fork()
				}
				if previous != want {
					t.Fatalf("%q held %q, want %q", key, previous, want)
				}
			}
			m.check(t, random, someKey)
			earlier = append(earlier, treeModel{m.tree.freeze(), maps.Clone(m.entries)})
		}
		for key := range m.entries {
			m.tree.delete(key)
			delete(m.entries, key)
		}
		for _, version := range append(earlier, m) {
			version.check(t, random, someKey)
		}
	}
}

func TestLeavesStayFull(t *testing.T) {
	const leaves = branchSize + 1
	rows, keyOf := newTree(true), func(n int) string { return fmt.Sprintf("%06d", n) }
	expectLeaves := func(least, most int) {
		t.Helper()
		used := 0
		if rows.eachRun(Range{}, false, func(run) bool { used++; return true }); used < least || used > most {
			t.Errorf("%d leaves for %d rows, want %d to %d", used, rows.size, least, most)
		}
	}
	for n := range leaves * clusteredLeafSize {
		rows.set(keyOf(n), keyed(keyOf(n), 0))
	}
	expectLeaves(leaves, leaves)
	for n := rows.size - 1; n >= 0; n-- { // the last leaf is alone in its branch
		if n%10 != 0 || n >= branchSize*clusteredLeafSize {
			rows.delete(keyOf(n))
		}
	}
	expectLeaves(branchSize/10, branchSize/2)
}
