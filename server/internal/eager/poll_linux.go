package eager

import (
	"errors"
	"syscall"
	"time"
)

// poll reads what arrives before the deadline, and returns 0 if nothing does. Go's sockets do not block.
func poll(socket syscall.RawConn, p []byte, deadline time.Time) (n int) {
	_ = socket.Read(func(fd uintptr) bool { // A closed socket fails the caller's next read too.
		var err error
		for n, err = syscall.Read(int(fd), p); errors.Is(err, syscall.EAGAIN) && time.Now().Before(deadline); {
			// The kernel likes to wake the client on this very core, where it must not wait for the poll to give up.
			_, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) // It cannot fail.
			n, err = syscall.Read(int(fd), p)
		}
		return true
	})
	return max(n, 0)
}
