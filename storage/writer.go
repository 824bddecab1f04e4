package storage

import (
	"context"

	"github.com/tacitsql/tacit/expression/value"
	"github.com/tacitsql/tacit/storage/internal/lock"
)

// Writer changes the rows of one table within one statement. It keeps keys unique and checks nothing else: a row
// has one value for each of Table.Columns, already of the column's type. A write that fails changes nothing.
type Writer struct {
	// LockDuplicates locks the row that a write collides with for update, as REPLACE and ON DUPLICATE KEY need.
	LockDuplicates bool

	ctx     context.Context
	env     *value.Env
	session *Session
	use     *tableUse
}

// Writer opens a table for writing. It waits while DDL changes the table.
func (s *Session) Writer(ctx context.Context, env *value.Env, t *Table) (*Writer, error) {
	if err := s.mayWrite(t); err != nil {
		return nil, err
	}
	use, err := s.useForWriting(ctx, t)
	if err != nil {
		return nil, err
	}
	return &Writer{ctx: ctx, env: env, session: s, use: use}, nil
}

// Insert adds a row, and sets its row id if the table has one. A collision is a [*Duplicate].
func (w *Writer) Insert(row []value.Value) error {
	if id := w.use.table.RowID; id != nil {
		row[id.Ordinal] = value.NewUint(w.session.store.lastRowID.Add(1))
	}
	record, err := w.session.encode(w.env, w.use.table, row, "")
	if err != nil {
		return err
	}
	if err := w.claimKeys("", record); err != nil {
		return err
	}
	w.session.put(w.use, record.Key(), record)
	return nil
}

// Current locks the row that has the clustered key of the given one, and returns its newest version, or an empty
// record if it is gone. Only the clustered index's columns are read.
func (w *Writer) Current(row []value.Value) (Record, error) {
	var buffer [64]byte
	return w.lockRow(string(w.use.table.appendRowKey(buffer[:0], w.env, row)))
}

func (w *Writer) lockRow(key string) (Record, error) {
	if _, err := w.session.lockKey(w.ctx, w.use.table.Clustered, key, lock.Exclusive, Block); err != nil {
		return "", err
	}
	return w.session.newestRow(w.use, key), nil
}

// Update replaces the row that has the clustered key of old. A collision is a [*Duplicate].
func (w *Writer) Update(old, row []value.Value) error {
	before, err := w.existing(old)
	if err != nil {
		return err
	}
	if id := w.use.table.RowID; id != nil {
		row[id.Ordinal] = old[id.Ordinal]
	}
	after, err := w.session.encode(w.env, w.use.table, row, before)
	if err != nil || after == before {
		return err
	}
	if err := w.releaseKeys(before, after); err != nil {
		return err
	}
	if err := w.claimKeys(before, after); err != nil {
		return err
	}
	if before.Key() != after.Key() {
		w.session.put(w.use, before.Key(), "")
	}
	w.session.put(w.use, after.Key(), after)
	return nil
}

// Delete removes the row that has the clustered key of old.
func (w *Writer) Delete(old []value.Value) error {
	before, err := w.existing(old)
	if err != nil {
		return err
	}
	if err := w.releaseKeys(before, ""); err != nil {
		return err
	}
	w.session.put(w.use, before.Key(), "")
	return nil
}

func (w *Writer) existing(row []value.Value) (Record, error) {
	record, err := w.Current(row)
	if err == nil && record == "" {
		err = errRowNotFound.New(w.use.table.Name)
	}
	return record, err
}

// releaseKeys locks the unique keys that a row gives up, so that whoever wants one waits for the outcome.
func (w *Writer) releaseKeys(before, after Record) error {
	for _, index := range w.use.table.indexes[1:] {
		if !index.Unique || after != "" && index.sameParts(before, after) {
			continue
		}
		if key, ok := index.uniqueKey(before); ok {
			if _, err := w.session.lockKey(w.ctx, index, key, lock.Exclusive, Block); err != nil {
				return err
			}
		}
	}
	return nil
}

// claimKeys locks the unique keys that a row gains, and fails if another row has one.
func (w *Writer) claimKeys(before, after Record) error {
	s := w.session
	mark := s.owner.Held()
	for _, index := range w.use.table.indexes {
		if !index.Unique || before != "" && index.sameParts(before, after) {
			continue
		}
		key, ok := index.uniqueKey(after)
		if !ok {
			continue
		}
		holder, err := w.claim(index, key)
		if err == nil && holder != "" && (before == "" || holder.Key() != before.Key()) {
			err = newDuplicate(w.env, index, after, holder)
		}
		if err != nil {
			s.store.locks.ReleaseTentative(&s.owner, mark)
			return err
		}
	}
	return nil
}

// claim returns the row that has a unique key, locked so that it keeps it. If there is none, the key is now ours.
func (w *Writer) claim(index *Index, key string) (Record, error) {
	s := w.session
	for {
		seen := s.store.current.Load()
		holder := w.holderOf(index, key)
		mark := s.owner.Held()
		var err error
		switch {
		case holder == "":
			_, err = s.lockKey(w.ctx, index, key, lock.Tentative, Block)
		case w.LockDuplicates:
			_, err = s.lockKey(w.ctx, index.table.Clustered, holder.Key(), lock.Exclusive, Block)
		default:
			_, err = s.lockKey(w.ctx, index, key, lock.Shared, Block)
		}
		if err != nil {
			return "", err
		}
		if s.store.current.Load() == seen {
			return holder, nil
		}
		switch now := w.holderOf(index, key); {
		case holder == "" && now == "", holder != "" && now != "" && holder.Key() == now.Key():
			return now, nil
		default:
			s.store.locks.ReleaseSince(&s.owner, mark)
		}
	}
}

func (w *Writer) holderOf(index *Index, key string) Record {
	if index.position == 0 {
		return w.session.newestRow(w.use, key)
	}
	return newView(index, w.session.newestRows(index.table), w.use).first(key)
}

// Find returns a row whose first parts in the index hold the values, or an empty record. It reads the newest
// committed rows and locks the one that it returns, as the check of a foreign key needs.
func (s *Session) Find(ctx context.Context, env *value.Env, index *Index, values []value.Value, mode LockMode) (Record, error) {
	c := &Cursor{ctx: ctx, session: s, scan: Scan{Index: index, Lock: mode}}
	use, err := s.useForWriting(ctx, index.table)
	if err != nil {
		return "", err
	}
	// Nothing is written while this cursor lives, so its view need not be frozen.
	c.runs, c.locking, c.view = c.firstRun[:0], new(lockingState), newView(index, s.newestRows(index.table), use)
	c.Reset([]Range{index.Equal(env, values...)})
	return c.Next()
}
