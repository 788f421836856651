package master

import (
	"io"
	"time"

	"github.com/gsdtool/gsdtool/dp/internal/stream"
)

// Line is all that a master knows of the world: a bus and a clock, real or
// simulated. An error from it stops the master for good.
type Line interface {
	// Now returns the time since any fixed moment.
	Now() time.Duration

	// Send puts one frame on the bus, and does not keep the slice. It may
	// return before the frame has left.
	Send(frame []byte) error

	// Receive returns bytes from the bus, in any splitting, valid until the
	// next call. If none have arrived it waits for some, and returns none once
	// Now has reached the deadline. The master also makes all its pauses this
	// way, so a simulated line moves its clock here.
	Receive(deadline time.Duration) ([]byte, error)
}

// PortLine is a [Line] on a port, in real time.
type PortLine interface {
	Line
	io.Closer // closes the port, and may be called from any goroutine
}

// NewLine takes over a port, such as one from package port.
func NewLine(port io.ReadWriteCloser) PortLine { return stream.New(port, time.Now()) }
