package operator

import (
	"cmp"
	"math"
	"math/bits"
	"sort"

	"github.com/tacitsql/tacit/storage"
)

// span is the words from low to high.
type span struct{ low, high uint64 }

// wordSet is a set of the words of one [storage.Form].
type wordSet struct {
	// spans ascend at both ends.
	spans []span
	// hashes is a bitmap that spares most words the search through a long list of single ones.
	hashes []uint64
	shift  uint
}

// fewSpans are cheaper to try one by one than to search.
const fewSpans = 3

func newWordSet(spans []span) wordSet {
	const bitsPerWord = 128
	if len(spans) <= fewSpans {
		return wordSet{spans: spans}
	}
	size := bits.Len(uint(len(spans) * bitsPerWord))
	s := wordSet{spans, make([]uint64, 1<<(size-6)), uint(64 - size)}
	for _, span := range spans {
		if span.low != span.high {
			return wordSet{spans, []uint64{math.MaxUint64}, 64 - 6}
		}
		bit := hashWord(span.low, s.shift)
		s.hashes[bit/64] |= 1 << (bit % 64)
	}
	return s
}

func hashWord(word uint64, shift uint) uint64 {
	const golden = 0x9E3779B97F4A7C15
	return word * golden >> (shift % 64)
}

func (s *wordSet) has(word uint64) bool {
	if s.hashes == nil {
		for _, span := range s.spans {
			if word-span.low <= span.high-span.low {
				return true
			}
		}
		return false
	}
	bit := hashWord(word, s.shift)
	return s.hashes[bit/64]>>(bit%64)&1 != 0 && s.search(word)
}

func (s *wordSet) search(word uint64) bool {
	after := sort.Search(len(s.spans), func(i int) bool { return s.spans[i].low > word })
	return after > 0 && word <= s.spans[after-1].high
}

// among returns the known rows whose words are in the set.
func (s *wordSet) among(v *storage.Vector) (rows storage.Mask) {
	if s.hashes == nil {
		for _, span := range s.spans {
			rows = rows.Or(span.among(v))
		}
		return rows
	}
	var hashed storage.Mask
	for i := range v.Words {
		hashed[i] = hashedAmong(&v.Words[i], s.hashes, s.shift)
	}
	for row := range hashed.And(v.Known).Rows() {
		if s.search(v.Word(row)) {
			rows.Add(row)
		}
	}
	return rows
}

func hashedAmong(words *[64]uint64, hashes []uint64, shift uint) (rows uint64) {
	for i, word := range words {
		if bit := hashWord(word, shift); hashes[bit/64]&(1<<(bit%64)) != 0 {
			rows |= 1 << i
		}
	}
	return rows
}

func (s span) among(v *storage.Vector) (rows storage.Mask) {
	switch {
	case v.Greatest < s.low || v.Least > s.high:
		return rows
	case s.low <= v.Least && v.Greatest <= s.high:
		return v.Known
	}
	for i := range v.Words {
		rows[i] = ^outside(&v.Words[i], s.low, s.high-s.low) & v.Known[i]
	}
	return rows
}

// outside has no branch to mispredict: each word's comparison leaves a borrow, which is shifted into the result.
func outside(words *[64]uint64, low, width uint64) (rows uint64) {
	shiftIn := func(rows, word uint64) uint64 {
		_, borrow := bits.Sub64(width, word-low, 0)
		rows, _ = bits.Add64(rows, rows, borrow)
		return rows
	}
	for i := 0; i < len(words)-3; i += 4 {
		rows = shiftIn(shiftIn(shiftIn(shiftIn(rows, words[i]), words[i+1]), words[i+2]), words[i+3])
	}
	return bits.Reverse64(rows)
}

func byLow(a, b span) int { return cmp.Compare(a.low, b.low) }
