package port

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/gsdtool/gsdtool/dp"
)

// rateTolerance is the deviation from the baud rate that the bus bears.
const rateTolerance = 0.003

// tty is a terminal device under Go's poller.
type tty struct{ *os.File }

func openTTY(path string) (tty, error) {
	f, err := os.OpenFile(path, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	return tty{f}, err
}

func (t tty) Write(p []byte) (int, error) {
	if err := t.SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return 0, err
	}
	return t.File.Write(p)
}

// control runs f on the descriptor, which stays non-blocking.
func (t tty) control(f func(fd int) error) error {
	conn, err := t.SyscallConn()
	if err != nil {
		return err
	}
	var inner error
	err = conn.Control(func(fd uintptr) { inner = f(int(fd)) })
	return errors.Join(err, inner)
}

func openSerial(path string, config SerialConfig) (Port, error) {
	t, err := openTTY(path)
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("%w: join the group that owns it, often dialout", errors.Unwrap(err))
	} else if err != nil {
		return nil, errors.Unwrap(err) // without the path, which the caller adds
	}
	if err := t.control(func(fd int) error { return configure(fd, config) }); err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

func configure(fd int, config SerialConfig) error {
	settings, err := unix.IoctlGetTermios(fd, unix.TCGETS2)
	if err != nil {
		return fmt.Errorf("it is not a serial port: %w", err)
	}
	// Two readers would each get a part of every frame.
	if err := unix.Flock(fd, unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		return errors.New("another program is using it, perhaps another master")
	}
	makeRaw(settings)
	setRate(settings, uint32(config.Baud))
	if err := unix.IoctlSetTermios(fd, unix.TCSETS2, settings); err != nil {
		return fmt.Errorf("setting 8E1 at %v: %w", config.Baud, err)
	}
	if !isPTY(fd) { // which has neither parity nor a rate that matters
		if settings, err = unix.IoctlGetTermios(fd, unix.TCGETS2); err != nil {
			return fmt.Errorf("reading the settings back: %w", err)
		}
		if err := checkSettings(settings, config.Baud); err != nil {
			return err
		}
	}
	if config.RS485 {
		if err := enableRS485(fd); err != nil {
			return fmt.Errorf("its driver has no RS-485 mode, which a USB adapter does not need: %w", err)
		}
	}
	return unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCIFLUSH)
}

const (
	formatMask = unix.CSIZE | unix.PARENB | unix.PARODD | unix.CMSPAR | unix.CSTOPB
	format8E1  = unix.CS8 | unix.PARENB
)

// makeRaw sets 8E1 with no processing. A byte with bad parity is dropped, so
// that its frame fails the length or the checksum.
func makeRaw(t *unix.Termios) {
	t.Iflag = unix.INPCK | unix.IGNPAR | unix.IGNBRK
	t.Oflag, t.Lflag = 0, 0
	t.Cflag = t.Cflag&^(formatMask|unix.CRTSCTS) | format8E1 | unix.CREAD | unix.CLOCAL
	t.Cc[unix.VMIN], t.Cc[unix.VTIME] = 1, 0 // with both 0, an empty read looks like the end
}

// setRate uses BOTHER, since half of the bus's rates have no constant.
func setRate(t *unix.Termios, rate uint32) {
	t.Cflag = t.Cflag&^(unix.CBAUD|unix.CBAUD<<unix.IBSHIFT) | unix.BOTHER | unix.BOTHER<<unix.IBSHIFT
	t.Ispeed, t.Ospeed = rate, rate
}

func checkSettings(t *unix.Termios, baud dp.Baud) error {
	if t.Cflag&formatMask != format8E1 {
		return errors.New("its driver cannot do 8 data bits with even parity")
	}
	for _, rate := range []uint32{t.Ospeed, t.Ispeed} {
		if math.Abs(float64(rate)/float64(baud)-1) > rateTolerance {
			return fmt.Errorf("its driver made %d bit/s of %d: choose another rate or another adapter", rate, int(baud))
		}
	}
	return nil
}

func isPTY(fd int) bool {
	const firstMajor, lastMajor = 136, 143 // Unix98 terminals in the kernel's devices.txt
	var stat unix.Stat_t
	if unix.Fstat(fd, &stat) != nil {
		return false
	}
	major := unix.Major(uint64(stat.Rdev)) //nolint:unconvert // 32 bits on some platforms
	return major >= firstMajor && major <= lastMajor
}

func enableRS485(fd int) error {
	const enabled, rtsOnSend = 1 << 0, 1 << 1
	settings := [8]uint32{enabled | rtsOnSend} // struct serial_rs485, which begins with its flags
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), unix.TIOCSRS485, uintptr(unsafe.Pointer(&settings))); errno != 0 {
		return errno
	}
	return nil
}
