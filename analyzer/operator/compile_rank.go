package operator

import (
	"math"
	"time"

	"github.com/tacitsql/tacit/analyzer/ranges"
	"github.com/tacitsql/tacit/expression/value"
	"github.com/tacitsql/tacit/storage"
)

// isRanked reports whether a column's stored words say all about its values. Those of a TIMESTAMP are in UTC.
func isRanked(env *value.Env, t *value.Type) bool {
	return t.IsWord() && t.Kind != value.Null && (t.Kind != value.Timestamp || env.Zone == time.UTC)
}

// rankFilter tests whether a column is in an exact set, on its stored word alone.
type rankFilter struct {
	column  *storage.Column
	ranking storage.Ranking
	ranks   wordSet
	null    bool
}

func newRankFilter(column *storage.Column, set ranges.Set) *rankFilter {
	ranking := storage.RankingOf(column.Type)
	spans := spansOf(set, func(b storage.Bound) (uint64, bool) {
		return ranking.Rank(set.Type.Word(b.Value)), b.Limit == storage.Inclusive
	})
	return &rankFilter{column, ranking, newWordSet(spans), set.HasNull()}
}

func (f *rankFilter) passes(r storage.Record) bool {
	if f.column.IsNull(r) {
		return f.null
	}
	return f.ranks.has(f.ranking.Rank(f.column.Word(r)))
}

func (f *rankFilter) sift(batch storage.Batch) verdicts {
	vector := batch.Vector(f.column, storage.Ranks)
	rows := f.ranks.among(vector)
	if f.null {
		rows = rows.Or(vector.Nulls)
	}
	return verdicts{maybe: rows, sure: rows}
}

// spansOf turns the values of a set, NULL aside, into spans. end gives a bound's word, and whether that is inside.
func spansOf(set ranges.Set, end func(storage.Bound) (word uint64, inside bool)) []span {
	spans := make([]span, 0, len(set.Intervals))
	for i := range set.Intervals {
		from, to := &set.Intervals[i].Low, &set.Intervals[i].High
		s := span{0, math.MaxUint64}
		var inside bool
		if !from.Value.IsNull() {
			if s.low, inside = end(*from); !inside {
				if s.low++; s.low == 0 {
					continue
				}
			}
		}
		if to.Limit != storage.Unbounded {
			if to.Value.IsNull() {
				continue
			}
			if s.high, inside = end(*to); !inside {
				if s.high--; s.high == math.MaxUint64 {
					continue
				}
			}
		}
		if s.low <= s.high {
			spans = append(spans, s)
		}
	}
	return spans
}
