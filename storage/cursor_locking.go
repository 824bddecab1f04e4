package storage

import "github.com/tacitsql/tacit/storage/internal/lock"

// LockMode is the lock that a scan takes on its rows.
type LockMode uint8

// The lock modes.
const (
	NoLock LockMode = iota
	ForShare
	ForUpdate
)

func (m LockMode) strength() lock.Mode {
	if m == ForUpdate {
		return lock.Exclusive
	}
	return lock.Shared
}

// Wait is what a locking scan does at a row that another transaction holds.
type Wait uint8

// The ways to meet a locked row.
const (
	Block Wait = iota
	NoWait
	SkipLocked
)

type lockingState struct {
	// rows are the committed trees that the view was made from.
	rows trees
	// returned lists the rows handed out from a secondary index; passed holds their keys once the scan has restarted.
	returned []Record
	passed   map[string]bool
}

func (c *Cursor) openLocking() error {
	t := c.scan.Index.table
	if err := c.session.mayWrite(t); err != nil && c.scan.Lock == ForUpdate {
		return err
	}
	use, err := c.session.useForWriting(c.ctx, t)
	if err != nil {
		return err
	}
	c.locking = new(lockingState)
	c.view = newView(c.scan.Index, c.session.newestRows(t), use).frozen()
	return nil
}

func (c *Cursor) resetLocking() {
	c.locking.returned, c.locking.passed = c.locking.returned[:0], nil
	c.refresh()
}

func (c *Cursor) refresh() {
	c.locking.rows = c.session.newestRows(c.scan.Index.table)
	c.view.committed = c.locking.rows[c.scan.Index.position]
}

// awaitKey waits for a transaction that is adding or removing the one key that the current range asks for.
func (c *Cursor) awaitKey() error {
	s, index := c.session, c.scan.Index
	if c.scan.Wait == SkipLocked || !s.store.locks.IsTaken(&s.owner, index.lockName(c.rest.start)) {
		c.refresh()
		return nil
	}
	_, err := s.lockKey(c.ctx, index, c.rest.start, c.scan.Lock.strength(), c.scan.Wait)
	if err == nil {
		c.refresh()
	}
	return err
}

// lockRow locks a row, and reports whether the scan may return it. If another transaction changed it meanwhile, the
// scan goes on in the newest state, where it meets the row again if it is still in range.
func (c *Cursor) lockRow(record Record) (bool, error) {
	s, index, key := c.session, c.scan.Index, record.Key()
	if c.locking.passed[key] {
		return false, nil
	}
	waited, err := s.lockKey(c.ctx, index.table.Clustered, key, c.scan.Lock.strength(), c.scan.Wait)
	if err != nil {
		if c.scan.Wait == SkipLocked && ErrLocked.Is(err) {
			return false, nil
		}
		return false, err
	}
	if c.isOutdated(record, waited) {
		c.resumeAt(key)
		return false, nil
	}
	if index.position != 0 {
		c.locking.returned = append(c.locking.returned, record)
	}
	return true, nil
}

func (c *Cursor) isOutdated(record Record, waited bool) bool {
	newest := c.session.newestRows(c.scan.Index.table)[0]
	if newest == c.locking.rows[0] || c.view.hides(record) {
		return false
	}
	committed, _ := newest.get(record.Key())
	return waited || committed != record
}

func (c *Cursor) resumeAt(key string) {
	c.refresh()
	if c.scan.Index.position == 0 {
		c.forgetReadAhead()
		_, c.rest = c.currentRange().splitBefore(key, c.scan.Reverse)
		return
	}
	// In a secondary index, a row that is still to be read may have moved behind the cursor.
	if c.locking.passed == nil {
		c.locking.passed = map[string]bool{}
	}
	for _, record := range c.locking.returned {
		c.locking.passed[record.Key()] = true
	}
	c.locking.returned = c.locking.returned[:0]
	c.rewind()
}
