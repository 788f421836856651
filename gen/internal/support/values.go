package support

import (
	"errors"
	"strconv"
)

// ValueError reports a value that the device does not allow.
type ValueError struct {
	Field   string // in its struct
	Name    string // in the GSD file or the manual
	Value   int64
	Allowed string // such as "1..8192" or "1, 2 or 4"
}

// Error names the value and says what it may be.
func (e *ValueError) Error() string {
	return e.Field + " (" + strconv.Quote(e.Name) + ") cannot be " + strconv.FormatInt(e.Value, 10) + ": it takes " + e.Allowed
}

func invalid(field, name string, value int64, allowed string) error {
	return &ValueError{field, name, value, allowed}
}

// lenError is a constant, which leaves decoders small enough to be inlined.
type lenError string

func (e lenError) Error() string { return string(e) }

// confirm checks that the values read from data are valid and encode as data again.
// If not, a constant, a checksum or a value has been lost on the way.
func confirm(data []byte, read appender) error {
	want, err := read.AppendBinary(nil)
	if err != nil {
		return err
	}
	for i, b := range want {
		if data[i] != b {
			return errors.New("the byte at offset " + strconv.Itoa(i) + " is " + hex(data[i]) + ", where these parameters have " + hex(b))
		}
	}
	return nil
}

func hex(b byte) string {
	const digits = "0123456789ABCDEF"
	return string([]byte{'0', 'x', digits[b>>4], digits[b&0x0F]})
}

// withNumber is a module with the number of its slot.
type withNumber struct {
	module numbered
	number int
}

func (w withNumber) AppendBinary(b []byte) ([]byte, error) {
	return w.module.appendNumbered(b, w.number)
}

// putSafetyCRC writes F_Par_CRC into the last two bytes of a PROFIsafe block. It
// covers all between them and the header, with F_iPar_CRC, block[from:to], first.
func putSafetyCRC(block []byte, from, to int) {
	const headerLen, polynomial = 4, 0x4EAB
	end := len(block) - 2
	var crc uint16
	for _, data := range [...][]byte{block[from:to], block[min(headerLen, end):from], block[to:end]} {
		for _, b := range data {
			crc ^= uint16(b) << 8
			for range 8 {
				crc = crc<<1 ^ crc>>15*polynomial
			}
		}
	}
	crc = max(crc, 1) // 0 stands for "none"
	block[end], block[end+1] = byte(crc>>8), byte(crc)
}

func unnamed(typeName string, value int64) string {
	return typeName + "(" + strconv.FormatInt(value, 10) + ")"
}

func bit(on bool) byte {
	if on {
		return 1
	}
	return 0
}
