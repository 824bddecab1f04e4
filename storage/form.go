package storage

import (
	"encoding/binary"
	"hash/maphash"
	"math"

	"github.com/tacitsql/tacit/expression/value"
)

// Form is a way to stand for each value of a column by one word.
type Form uint8

// The forms. The first is for the columns whose type is a word, and the others are for strings.
const (
	// Ranks are in the order of the stored values, and equal only for equal ones.
	Ranks Form = iota
	// Numbers are the ranks of the strings as DOUBLE. A string that is not wholly a number has none.
	Numbers
	// Heads start the strings' keys. A lower head means a lower string.
	Heads
	// Hashes are equal for strings that are equal in the column's collation; see also [IsWholeKey].
	Hashes
)

const signBit = 1 << 63

// Ranking turns the words of one type into their [Ranks].
type Ranking struct {
	flip  uint64
	float bool
}

// RankingOf returns the ranking of a type whose values are words.
func RankingOf(t *value.Type) Ranking {
	switch t.Kind {
	case value.Uint, value.Bit, value.Set:
		return Ranking{}
	}
	return Ranking{flip: signBit, float: t.Kind.IsFloat()}
}

// Rank returns the rank of a word.
func (r Ranking) Rank(word uint64) uint64 {
	if r.float && word >= signBit { // sign and size, so that -0 and 0 meet
		word = -(word &^ signBit)
	}
	return word ^ r.flip
}

// RankOfDouble returns what stands for a DOUBLE among [Numbers].
func RankOfDouble(f float64) uint64 { return Ranking{signBit, true}.Rank(math.Float64bits(f)) }

var hashSeed = maphash.MakeSeed()

// OfText returns the word for a string of the given type, in any form but Ranks.
func (f Form) OfText(t *value.Type, text string) (word uint64, ok bool) {
	if f == Numbers {
		number, fault := value.ParseDouble(text)
		return RankOfDouble(number), fault == value.Clean
	}
	var buffer [128]byte
	key := t.Collator().AppendKey(buffer[:0], text)
	word = binary.BigEndian.Uint64(append(key, make([]byte, 8)...))
	if f == Hashes && (len(key) > 8 || !IsWholeKey(word)) {
		word = maphash.Bytes(hashSeed, key) | hashMark
	}
	return word, true
}

const hashMark = 0xFF << 56

// IsWholeKey reports whether one of the [Hashes] holds all of a short string's key, so that no unequal string has it.
func IsWholeKey(hash uint64) bool { return hash < hashMark }
