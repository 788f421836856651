//go:build unix && !linux

package port

import (
	"errors"
	"os"

	"github.com/creack/pty"
	"golang.org/x/term"
)

type pseudoTerminal struct {
	*os.File
	terminal *os.File // held open, or reads fail while the other program has it closed
}

func openPTY() (Port, error) {
	controller, terminal, err := pty.Open()
	if err != nil {
		return nil, err
	}
	p := pseudoTerminal{controller, terminal}
	if _, err := term.MakeRaw(int(terminal.Fd())); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

func (p pseudoTerminal) Name() string { return p.terminal.Name() }

// Close begins with the terminal side, whose hang-up ends a waiting Read.
func (p pseudoTerminal) Close() error { return errors.Join(p.terminal.Close(), p.File.Close()) }
