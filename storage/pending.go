package storage

// undoEntry restores one key of a transaction's pending rows.
type undoEntry struct {
	use      *tableUse
	key      string
	previous Record
	existed  bool
}

// put makes record the transaction's row for a clustered key. An empty record deletes the row.
func (s *Session) put(use *tableUse, key string, record Record) {
	if use.pending == nil {
		use.pending = newTrees(use.table, false)
	}
	previous, existed := use.pending[0].set(key, record)
	s.tx.undo = append(s.tx.undo, undoEntry{use: use, key: key, previous: previous, existed: existed})
	use.pending.reindex(use.table, previous, record)
}

func (u undoEntry) revert() {
	var undone Record
	if u.existed {
		undone, _ = u.use.pending[0].set(u.key, u.previous)
	} else {
		undone = u.use.pending[0].delete(u.key)
	}
	u.use.pending.reindex(u.use.table, undone, u.previous)
}

// reindex replaces a row in the secondary trees. Either record may be empty.
func (rows trees) reindex(t *Table, before, after Record) {
	for _, index := range t.indexes[1:] {
		if before != "" && (after == "" || !index.sameParts(before, after)) {
			rows[index.position].delete(index.entryKey(before))
		}
		if after != "" {
			rows[index.position].set(index.entryKey(after), after)
		}
	}
}

// publish applies the transaction's writes to the newest state. Readers see all of them or none.
func (s *Session) publish() {
	s.store.publishing.Lock()
	defer s.store.publishing.Unlock()
	newest := s.store.current.Load()
	next := &state{catalog: newest.catalog, rows: newest.forkRows()}
	for _, use := range s.tx.tables {
		t := use.table
		switch committed := s.newestRows(t); {
		case use.pending == nil || use.pending[0].size == 0 || committed == nil:
		case t.Temporary:
			s.temporaryRows[t.layout] = use.applyTo(committed)
		default:
			next.rows.Set(t.layout, use.applyTo(committed))
		}
	}
	s.store.current.Store(next)
}

func (use *tableUse) applyTo(committed trees) trees {
	rows := make(trees, len(committed))
	for i := range rows {
		rows[i] = committed[i].fork()
	}
	secondary := use.table.indexes[1:]
	for key, record := range use.pending[0].all {
		var before Record
		if record == "" {
			before = rows[0].delete(key)
		} else {
			before, _ = rows[0].set(key, record)
		}
		for _, index := range secondary {
			if before != "" && (record == "" || !index.sameParts(before, record)) {
				rows[index.position].delete(index.entryKey(before))
			}
		}
	}
	for _, index := range secondary {
		for key, record := range use.pending[index.position].all {
			rows[index.position].set(key, record)
		}
	}
	return rows
}
