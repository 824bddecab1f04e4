package operator

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/tacitsql/tacit/storage"
)

// filter is a condition compiled against a table. It leaves an error in execution.failure.
type filter interface {
	// passes reports true where the condition is, and false where it is false or NULL.
	passes(storage.Record) bool
	// sift says what the vectors of a columnar batch tell about passes. It never warns or fails.
	sift(storage.Batch) verdicts
}

// verdicts sort the rows of a batch. The rows outside maybe need not be tested, and neither need the sure ones, which pass.
type verdicts struct {
	maybe, sure storage.Mask
	// noisy are those of maybe whose test may warn or fail, so that it has to run whatever later terms say.
	noisy storage.Mask
}

func unknown(batch storage.Batch) verdicts {
	all := batch.All()
	return verdicts{maybe: all, noisy: all}
}

// recordTest is a filter that has no use for vectors.
type recordTest func(storage.Record) bool

func (t recordTest) passes(r storage.Record) bool { return t(r) }

func (recordTest) sift(batch storage.Batch) verdicts { return unknown(batch) }

// junction tries its terms in turn, until one gives the decisive answer: false for AND, true for OR.
type junction struct {
	terms    []sql.Expression
	decisive bool
	compile  func(sql.Expression) filter
	// filters are nil until a row reaches their term, which must not evaluate its constants before.
	filters []filter
}

func (j *junction) passes(r storage.Record) bool {
	for i, f := range j.filters {
		if f == nil {
			f = j.compile(j.terms[i])
			j.filters[i] = f
		}
		if f.passes(r) == j.decisive {
			return j.decisive
		}
	}
	return !j.decisive
}

func (j *junction) sift(batch storage.Batch) (all verdicts) {
	reaching := batch.All()
	if !j.decisive {
		all.sure = reaching
	}
	for _, f := range j.filters {
		if reaching.IsEmpty() {
			break
		}
		if f == nil {
			f = recordTest(nil)
		}
		term := f.sift(batch)
		all.noisy = all.noisy.Or(term.noisy.And(reaching))
		if j.decisive {
			all.maybe, all.sure, reaching = all.maybe.Or(term.maybe), all.sure.Or(term.sure), reaching.Without(term.sure)
		} else {
			all.sure, reaching = all.sure.And(term.sure), reaching.And(term.maybe)
		}
		reaching = reaching.Without(all.noisy)
	}
	if !j.decisive {
		all.maybe = reaching.Or(all.noisy)
	}
	all.sure = all.sure.Without(all.noisy)
	return all
}
