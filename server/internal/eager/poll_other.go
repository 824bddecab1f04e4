//go:build !linux

package eager

import (
	"syscall"
	"time"
)

// poll finds nothing where it has no way to yield its core.
func poll(syscall.RawConn, []byte, time.Time) int { return 0 }
