package port

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/gsdtool/gsdtool/dp"
)

func newPTY(t *testing.T) Port {
	t.Helper()
	p, err := OpenPTY()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = p.Close() })
	return p
}

func settingsOf(t *testing.T, p Port) (settings *unix.Termios) {
	t.Helper()
	if err := p.(tty).control(func(fd int) (err error) {
		settings, err = unix.IoctlGetTermios(fd, unix.TCGETS2)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return settings
}

func TestEveryRateIsSetAndThenParked(t *testing.T) {
	p := newPTY(t)
	for _, baud := range dp.Bauds() {
		terminal, err := OpenSerial(p.Name(), SerialConfig{Baud: baud})
		if err != nil {
			t.Fatal(err)
		}
		if s := settingsOf(t, terminal); s.Ospeed != uint32(baud) || s.Ispeed != uint32(baud) {
			t.Errorf("%v reads back as %d and %d", baud, s.Ospeed, s.Ispeed)
		}
		_, writeErr := terminal.Write([]byte{0xE5})
		_, readErr := p.Read(make([]byte, 1))
		if rate := settingsOf(t, terminal).Ospeed; rate != 50 && rate != 75 {
			t.Errorf("after a read the rate is still %d", rate)
		}
		if err := errors.Join(writeErr, readErr, terminal.Close()); err != nil {
			t.Fatal(err)
		}
	}
}

func TestReadBack(t *testing.T) {
	for want, s := range map[string]unix.Termios{
		"<nil>":                       {Cflag: unix.CS8 | unix.PARENB, Ispeed: 187970, Ospeed: 187970},
		"made 115200 bit/s of 187500": {Cflag: unix.CS8 | unix.PARENB, Ispeed: 115200, Ospeed: 115200},
		"even parity":                 {Cflag: unix.CS8, Ispeed: 187500, Ospeed: 187500},
	} {
		if err := checkSettings(&s, 187500); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRefusedDevices(t *testing.T) {
	file := t.TempDir() + "/file"
	busy := newPTY(t).Name()
	user, err := OpenSerial(busy, SerialConfig{Baud: 9600})
	if err = errors.Join(err, os.WriteFile(file, nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = user.Close() })
	for path, want := range map[string]string{file: "not a serial port", busy: "another program", newPTY(t).Name(): "no RS-485 mode"} {
		if _, err := OpenSerial(path, SerialConfig{Baud: 9600, RS485: true}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
