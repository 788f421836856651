//go:build !unix

package port

import (
	"errors"
	"fmt"
	"runtime"
)

func openPTY() (Port, error) {
	return nil, fmt.Errorf("%w: %s has none; listen on TCP, or use a pair of virtual serial ports", errors.ErrUnsupported, runtime.GOOS)
}
