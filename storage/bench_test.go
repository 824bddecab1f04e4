package storage

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/tacitsql/tacit/expression/value"
)

// newOrders returns an empty table of seven everyday columns.
func newOrders(name string) *Table {
	text := value.StringType(24, sql.Collation_utf8mb4_general_ci)
	id := intColumn("id")
	return &Table{Name: name, Indexes: []*Index{{Name: PrimaryName, Unique: true, Parts: []Part{{Column: id}}}}, Columns: []*Column{
		id, intColumn("tiny"), intColumn("n"), {Name: "price", Type: value.DecimalType(8, 2)},
		{Name: "code", Type: text}, {Name: "name", Type: text}, {Name: "at", Type: value.DatetimeType(0)},
	}}
}

// load fills a new store, a thousand rows to a commit.
func load(t testing.TB, rows int) *client {
	store := New("test")
	create(t, store, newOrders("accounts"))
	c := connect(t, store)
	row := []value.Value{3: value.NewScaled(1999, 2), 5: value.NewString("Name1234"), 6: value.NewDatetime(value.NewMoment(2020, 1, 2, 0), 0)}
	for first := 0; first < rows; first += 1000 {
		must(t, c.write(func(w *Writer) (err error) {
			for i := first; i < first+1000 && err == nil; i++ {
				row[0], row[1], row[2], row[4] = value.NewInt(int64(i)), value.NewInt(int64(i%256)), value.NewInt(int64(i)), value.NewString(strconv.Itoa(i))
				err = w.Insert(row)
			}
			return err
		}))
		c.Commit()
	}
	return c
}

func (c *client) touch(id int64) {
	must(c.t, c.write(func(w *Writer) error {
		record, err := w.Current(ints(id))
		if err != nil {
			return err
		}
		row := c.accounts().Values(nil, c.env, record)
		row[2] = value.NewInt(row[2].Int() + 1)
		return w.Update(row, row)
	}))
	c.Commit()
}

func (c *client) makeVectors(column *Column, forms ...Form) {
	cursor, err := c.Open(c.ctx, c.all(NoLock, Block))
	must(c.t, err)
	for batch, _ := cursor.Batch(); batch.Columnar(); batch, _ = cursor.Batch() {
		for _, form := range forms {
			batch.Vector(column, form)
		}
	}
	c.Commit()
}

// makeAllVectors takes the table to the most memory that scans can make it use.
func (c *client) makeAllVectors() {
	for _, column := range c.accounts().Columns {
		if column.Type.IsWord() {
			c.makeVectors(column, Ranks)
		} else {
			c.makeVectors(column, Numbers, Heads, Hashes)
		}
	}
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestHeapIsSmallAndLevelsOffUnderUpdates(t *testing.T) {
	const rows, budget = 20_000, 300
	empty := liveHeap()
	c := load(t, rows)
	perRow := []float64{(liveHeap() - empty) / rows}
	for range 3 {
		for i := range rows {
			c.touch(int64(i * 7919 % rows))
		}
		c.makeAllVectors()
		perRow = append(perRow, (liveHeap()-empty)/rows)
	}
	runtime.KeepAlive(c)
	if slices.Max(perRow) > budget || perRow[3] > 1.05*perRow[1] {
		t.Errorf("bytes a row after loading and after each round of updates: %.0f", perRow)
	}
}

func bySize(b *testing.B, run func(b *testing.B, rows int)) {
	for _, rows := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			b.ReportAllocs()
			run(b, rows)
		})
	}
}

func BenchmarkLoad(b *testing.B) {
	bySize(b, func(b *testing.B, rows int) {
		empty := liveHeap()
		var c *client
		for b.Loop() {
			c = load(b, rows)
		}
		b.ReportMetric((liveHeap()-empty)/float64(rows), "heap-B/row")
		c.makeAllVectors()
		b.ReportMetric((liveHeap()-empty)/float64(rows), "with-vectors-B/row")
		runtime.KeepAlive(c)
	})
}

func BenchmarkLookup(b *testing.B) {
	bySize(b, func(b *testing.B, rows int) {
		for c := load(b, rows); b.Loop(); c.Commit() {
			if found, err := c.read(c.byID(rand.Int64N(int64(rows)), NoLock, Block)); len(found) != 1 {
				b.Fatal("no row: ", err)
			}
		}
	})
}

func BenchmarkUpdate(b *testing.B) {
	bySize(b, func(b *testing.B, rows int) {
		for c := load(b, rows); b.Loop(); {
			c.touch(rand.Int64N(int64(rows)))
		}
	})
}

// BenchmarkFirstScan measures what a scan pays for a vector that the leaves do not have yet.
func BenchmarkFirstScan(b *testing.B) {
	bySize(b, func(b *testing.B, rows int) {
		c := load(b, rows)
		for b.Loop() {
			c.makeVectors(new(*c.accounts().Column("n")), Ranks)
		}
	})
}

func BenchmarkClone(b *testing.B) {
	bySize(b, func(b *testing.B, rows int) {
		store := load(b, rows).store
		for i := range 29 {
			table := newOrders(fmt.Sprint("t", i))
			create(b, store, table)
			store.ObserveAutoIncrement(table, 1)
		}
		for b.Loop() {
			store.Clone()
		}
	})
}
