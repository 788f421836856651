//go:build !linux

package port

import (
	"errors"
	"fmt"

	"go.bug.st/serial"
)

type serialPort struct {
	serial.Port
	path string
}

func (p serialPort) Name() string { return p.path }

func openSerial(path string, config SerialConfig) (Port, error) {
	if config.RS485 {
		return nil, fmt.Errorf("%w: only Linux can switch the transmitter by RTS; use an adapter that switches by itself", errors.ErrUnsupported)
	}
	p, err := serial.Open(path, &serial.Mode{
		BaudRate: int(config.Baud), DataBits: 8, Parity: serial.EvenParity, StopBits: serial.OneStopBit,
	})
	if err != nil {
		return nil, fmt.Errorf("opening it as 8E1 at %v: %w", config.Baud, err)
	}
	if err := p.ResetInputBuffer(); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return serialPort{p, path}, nil
}
