package operator

// What the vectors of a string column can tell about a condition on it.

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/tacitsql/tacit/analyzer/ranges"
	"github.com/tacitsql/tacit/expression"
	"github.com/tacitsql/tacit/expression/value"
	"github.com/tacitsql/tacit/storage"
)

// textFilter is a condition on one string column. It looks for a sieve only once a batch has vectors.
type textFilter struct {
	recordTest
	findSieve func() *sieve
	sieve     *sieve
}

// sieve sorts rows by their words in one form. A row that has none is noisy: its string warns as a number.
type sieve struct {
	column      *storage.Column
	form        storage.Form
	maybe, sure wordSet
	// exact says that all of maybe is sure.
	exact, null bool
}

func (f *textFilter) sift(batch storage.Batch) (v verdicts) {
	if f.findSieve != nil {
		f.sieve, f.findSieve = f.findSieve(), nil
	}
	s := f.sieve
	if s == nil {
		return unknown(batch)
	}
	vector := batch.Vector(s.column, s.form)
	if v.maybe = s.maybe.among(vector); s.exact {
		v.sure = v.maybe
	} else if !v.maybe.IsEmpty() {
		v.sure = s.sure.among(vector)
	}
	if s.null {
		v.sure = v.sure.Or(vector.Nulls)
	}
	v.noisy = batch.All().Without(vector.Known).Without(vector.Nulls)
	v.maybe = v.maybe.Or(v.sure).Or(v.noisy)
	return v
}

// sieveFor returns nil for a condition that the vectors say nothing about.
func sieveFor(x *execution, condition sql.Expression, target ranges.Column, column *storage.Column) *sieve {
	if !hasQuietConstants(condition) {
		return nil
	}
	if set, ok, _ := target.Values(x.ctx, condition); ok {
		return textSieve(column, set)
	}
	if spans, ok := numberSpans(x, condition, target); ok {
		return &sieve{column: column, form: storage.Numbers, maybe: newWordSet(spans), exact: true}
	}
	return nil
}

// hasQuietConstants reports whether reading the condition's constants, once more or early, can neither warn nor fail.
func hasQuietConstants(condition sql.Expression) bool {
	switch condition.(type) {
	case *expression.Comparison, *expression.In: // compiling them has read their constants for good
		return true
	}
	operands := condition.Children()
	return len(operands) > 0 && !slices.ContainsFunc(operands[1:], func(e sql.Expression) bool {
		literal, ok := e.(*expression.Literal)
		return !ok || literal.Val.Kind() != value.String
	})
}

func textSieve(column *storage.Column, set ranges.Set) *sieve {
	s := &sieve{column: column, form: storage.Heads, null: set.HasNull()}
	if set.Points() {
		s.form = storage.Hashes
	}
	ends := func(inside bool) []span {
		return spansOf(set, func(b storage.Bound) (uint64, bool) {
			word, _ := s.form.OfText(column.Type, b.Value.Text())
			return word, inside
		})
	}
	maybe := ends(true)
	if s.form == storage.Hashes {
		slices.SortFunc(maybe, byLow)
		s.exact = set.Exact && !slices.ContainsFunc(maybe, func(point span) bool { return !storage.IsWholeKey(point.low) })
	} else if set.Exact {
		s.sure = newWordSet(ends(false))
	}
	s.maybe = newWordSet(maybe)
	return s
}

// numberSpans returns the numbers for which a condition is true, if it compares the column with constants as DOUBLE.
func numberSpans(x *execution, condition sql.Expression, target ranges.Column) (spans []span, ok bool) {
	asNumber := func(c *expression.Comparator) bool {
		return c != nil && c.Domain == expression.AsDouble && !c.Tolerant()
	}
	switch e := condition.(type) {
	case *expression.Comparison:
		side, constant, ok := constantSide(x, e, target)
		if !ok || !asNumber(e.Comparator) {
			return nil, false
		}
		op, rank := opFrom(e, side), storage.RankOfDouble(constant.Float())
		for order, s := range [...]span{{0, rank - 1}, {rank, rank}, {rank + 1, math.MaxUint64}} {
			if op.Holds(order - 1) {
				spans = append(spans, s)
			}
		}
		return spans, true
	case *expression.In:
		if e.Negated || !target.Is(&e.Operands[0]) {
			return nil, false
		}
		parts, ok, _ := e.Constants(x.ctx)
		if !ok || len(parts) != 1 || !asNumber(parts[0].Comparator) {
			return nil, false
		}
		for _, v := range parts[0].Values {
			if rank := storage.RankOfDouble(v.Float()); !v.IsNull() {
				spans = append(spans, span{rank, rank})
			}
		}
		slices.SortFunc(spans, byLow)
		return spans, true
	}
	return nil, false
}
