// Package lock grants shared and exclusive locks in order of arrival, and finds deadlocks as they form.
package lock

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"
)

// The ways in which a request can fail, beside the end of its context.
var (
	ErrBusy     = errors.New("lock is held")
	ErrTimeout  = errors.New("lock wait timed out")
	ErrDeadlock = errors.New("deadlock")
)

// Mode is the strength of a lock.
type Mode uint8

// The modes.
const (
	// Shared locks admit each other.
	Shared Mode = 1 << iota
	// Steady locks admit each other, but not Shared ones: they keep a table's writers away.
	Steady
	// Passive is granted at once, whoever holds the name. It only makes exclusive requests wait.
	Passive
	// Tentative is exclusive, and can be given up by [Manager.ReleaseTentative].
	Tentative
	Exclusive
)

// conflicts reports whether a request in this mode must wait for any of the others.
func (m Mode) conflicts(others Mode) bool {
	switch m {
	case Shared, Steady:
		return others&^(m|Passive) != 0
	default:
		return m != Passive
	}
}

// Name identifies what is locked.
type Name struct {
	Object uint64
	Key    string
}

// Owner holds locks. Its zero value holds none. One goroutine at a time may use it.
type Owner struct {
	// Favored owners lose a deadlock only to each other.
	Favored bool
	held    []*entry
	waiting *request
}

// Held returns the number of locks, as a mark for [Manager.ReleaseTentative].
func (o *Owner) Held() int { return len(o.held) }

// Manager is a table of locks. Its zero value is ready.
type Manager struct {
	mu      sync.Mutex
	entries map[Name]*entry
	peak    int
}

// Acquire takes a lock, and reports whether it had to wait. With no patience it returns [ErrBusy] instead.
// After [ErrDeadlock] the owner must release its locks for the others to go on.
func (m *Manager) Acquire(ctx context.Context, o *Owner, name Name, mode Mode, patience time.Duration) (waited bool, err error) {
	r, err := m.grantOrEnqueue(o, name, mode, patience > 0)
	if r == nil {
		return false, err
	}
	timer := time.NewTimer(patience)
	defer timer.Stop()
	select {
	case err = <-r.answer:
		return true, err
	case <-timer.C:
		err = ErrTimeout
	case <-ctx.Done():
		err = ctx.Err()
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if o.waiting == r {
		m.refuse(r, err)
	}
	return true, <-r.answer
}

func (m *Manager) grantOrEnqueue(o *Owner, name Name, mode Mode, mayWait bool) (*request, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if last := len(o.held) - 1; last >= 0 && o.held[last].exclusive == o && o.held[last].name == name {
		return nil, nil // a write asks again for the row that its scan has just locked
	}
	e := m.entries[name]
	if e == nil {
		if m.entries == nil {
			m.entries = map[Name]*entry{}
		}
		e = &entry{name: name}
		m.entries[name] = e
		m.peak = max(m.peak, len(m.entries))
		e.grant(o, mode)
		return nil, nil
	}
	if len(e.blockers(o, mode, nil)) == 0 {
		e.grant(o, mode)
		return nil, nil
	}
	if !mayWait {
		return nil, ErrBusy
	}
	r := &request{owner: o, entry: e, mode: mode, answer: make(chan error, 1)}
	e.ensureCrowd()
	e.queue = append(e.queue, r)
	o.waiting = r
	m.breakDeadlocks(o)
	return r, nil
}

// IsTaken reports whether another owner holds the name exclusively.
func (m *Manager) IsTaken(o *Owner, name Name) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	e := m.entries[name]
	return e != nil && e.exclusive != nil && e.exclusive != o
}

// ReleaseSince gives up the locks taken since the owner held mark of them.
func (m *Manager) ReleaseSince(o *Owner, mark int) {
	m.releaseIf(o, mark, func(*entry) bool { return true })
}

// ReleaseTentative gives up the tentative locks taken since the owner held mark of them.
func (m *Manager) ReleaseTentative(o *Owner, mark int) {
	m.releaseIf(o, mark, func(e *entry) bool { return e.exclusive == o && e.tentative })
}

func (m *Manager) releaseIf(o *Owner, mark int, chosen func(*entry) bool) {
	if mark >= len(o.held) {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	kept := slices.DeleteFunc(o.held[mark:], func(e *entry) bool {
		if !chosen(e) {
			return false
		}
		e.release(o)
		m.settle(e)
		return true
	})
	o.held = o.held[:mark+len(kept)]
	// Neither a slice nor a map shrinks by itself, and one bulk load must not hold its memory for good.
	const worthKeeping = 4096
	if len(o.held) == 0 && cap(o.held) > worthKeeping {
		o.held = nil
	}
	if len(m.entries) == 0 && m.peak > worthKeeping {
		m.entries, m.peak = nil, 0
	}
}

// settle grants the waiting requests that nothing blocks any more, and forgets a lock that nobody wants.
func (m *Manager) settle(e *entry) {
	for i := 0; e.crowd != nil && i < len(e.queue); {
		r := e.queue[i]
		if len(e.blockers(r.owner, r.mode, r)) > 0 {
			i++
			continue
		}
		e.queue = slices.Delete(e.queue, i, i+1)
		e.grant(r.owner, r.mode)
		r.owner.waiting = nil
		r.answer <- nil
	}
	if e.exclusive == nil && (e.crowd == nil || len(e.sharers)+len(e.queue) == 0) {
		delete(m.entries, e.name)
	}
}

func (m *Manager) refuse(r *request, reason error) {
	r.entry.queue = slices.DeleteFunc(r.entry.queue, func(queued *request) bool { return queued == r })
	r.owner.waiting = nil
	r.answer <- reason
	m.settle(r.entry)
}
