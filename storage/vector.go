package storage

import (
	"math"
	"slices"
)

// Vector holds one column of a batch side by side, so that a scan need not fetch the records. It is immutable.
type Vector struct {
	// Words is laid out as a [Mask] is. Only the words of the Known rows mean anything.
	Words [][64]uint64
	// Least and Greatest are the extremes of the known words.
	Least, Greatest uint64
	// Known are the rows that have a word. The others are Nulls, or have none in this form.
	Known, Nulls Mask

	// outdated are the rows that have changed since the vector was made.
	outdated Mask
}

// Word returns the word of a known row.
func (v *Vector) Word(row int) uint64 { return v.Words[uint(row)/64][uint(row)%64] }

// vectorList is the vectors that scans have asked a leaf for. It is immutable, since copies of the leaf share it.
type vectorList []listedVector

type listedVector struct {
	column *Column
	form   Form
	*Vector
}

// Vector returns a column of a columnar batch in one form. The leaf keeps it for later scans, of any transaction.
func (b Batch) Vector(column *Column, form Form) *Vector {
	var list vectorList
	if kept := b.leaf.vectors.Load(); kept != nil {
		list = *kept
	}
	var made *Vector
	for _, v := range list {
		if v.column == column && v.form == form {
			if v.outdated.IsEmpty() {
				return v.Vector
			}
			made = v.Vector
		}
	}
	if made == nil {
		made = &Vector{outdated: b.All()}
	}
	made = made.refreshed(b.leaf, column, form)
	// ALTER TABLE can give the same records new columns. If two scans race here, one vector is only made again.
	superseded := func(v listedVector) bool { return v.column.Ordinal == column.Ordinal && v.form == form }
	b.leaf.vectors.Store(new(append(slices.DeleteFunc(withRoom(list), superseded), listedVector{column, form, made})))
	return made
}

// refreshed returns a copy in which the outdated rows have been read again.
func (v *Vector) refreshed(leaf *node, column *Column, form Form) *Vector {
	fresh := &Vector{Words: make([][64]uint64, (len(leaf.records)+63)/64), Known: v.Known.Without(v.outdated), Nulls: v.Nulls.Without(v.outdated)}
	copy(fresh.Words, v.Words)
	ranking := RankingOf(column.Type)
	for row := range v.outdated.Rows() {
		record, word, known := leaf.record(row), &fresh.Words[row/64][row%64], true
		switch {
		case column.IsNull(record):
			fresh.Nulls.Add(row)
			continue
		case form == Ranks:
			*word = ranking.Rank(column.Word(record))
		default:
			*word, known = form.OfText(column.Type, column.Text(record))
		}
		if known {
			fresh.Known.Add(row)
		}
	}
	least, greatest := uint64(math.MaxUint64), uint64(0)
	for row := range fresh.Known.Rows() {
		least, greatest = min(least, fresh.Word(row)), max(greatest, fresh.Word(row))
	}
	fresh.Least, fresh.Greatest = least, greatest
	return fresh
}

// outdateVectors notes that a row of an owned leaf has been replaced.
func (n *node) outdateVectors(row int, before, after Record) {
	kept := n.vectors.Load()
	if kept == nil {
		return
	}
	changed := func(v listedVector) bool { return !v.column.Same(before, after) }
	if !slices.ContainsFunc(*kept, changed) {
		return
	}
	const worthMending = 8
	list := make(vectorList, 0, len(*kept))
	for _, v := range *kept {
		if changed(v) {
			if v.outdated.Count() == worthMending {
				continue
			}
			v.Vector = new(*v.Vector)
			v.outdated.Add(row)
		}
		list = append(list, v)
	}
	n.vectors.Store(&list)
}
