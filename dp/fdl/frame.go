// Package fdl encodes and decodes the frames of the PROFIBUS data link layer
// (Fieldbus Data Link).
//
// [Frame.AppendBinary] writes a frame and [Parse] reads one. A [Decoder] finds
// frames in a stream that arrives in pieces and may hold noise. None of them
// allocates for good frames, does I/O or reads a clock.
package fdl

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/gsdtool/gsdtool/dp"
)

// Kind is a frame's format, and its first byte.
type Kind byte

// The formats.
const (
	SD1 Kind = 0x10 // no data
	SD2 Kind = 0x68 // data of any length
	SD3 Kind = 0xA2 // exactly 8 bytes of data, SAPs included
	SD4 Kind = 0xDC // the token: addresses only
	SC  Kind = 0xE5 // short acknowledgement: this one byte
)

// MaxLen is the length of the longest frame.
const MaxLen = 255

const (
	endDelimiter = 0x16
	hasSAP       = 0x80 // in an address byte

	headLen    = 3 // DA, SA and FC, with which the checked part of a frame begins
	tailLen    = 2 // FCS and the end delimiter
	sd2LeadLen = 4 // 68 LE LE 68
	sd3BodyLen = headLen + 8
	maxBodyLen = MaxLen - sd2LeadLen - tailLen
	tokenLen   = 3
)

// Frame is one frame. A token uses only Dst and Src, and SC no field but Kind.
type Frame struct {
	Kind             Kind // when encoding, 0 chooses SD1 or SD2
	Dst, Src         byte // station addresses, 0..127
	FC               FC
	HasDSAP, HasSSAP bool // neither is set in Data_Exchange
	DSAP, SSAP       dp.SAP
	Data             []byte // what follows the SAPs
}

// Checked reports whether the frame has a function code and a checksum, which
// the token and SC lack.
func (f *Frame) Checked() bool { return f.Kind != SD4 && f.Kind != SC }

// IsRequest reports whether the frame is a master's request.
func (f *Frame) IsRequest() bool { return f.Checked() && f.FC.IsRequest() }

// AppendBinary appends the frame, from its start to its end delimiter, to b.
func (f *Frame) AppendBinary(b []byte) ([]byte, error) {
	if f.Dst > dp.Broadcast || f.Src > dp.Broadcast {
		return b, fmt.Errorf("frame from %d to %d: addresses end at %d", f.Src, f.Dst, dp.Broadcast)
	}
	dst, src, n := f.Dst, f.Src, headLen+len(f.Data)
	if f.HasDSAP {
		dst, n = dst|hasSAP, n+1
	}
	if f.HasSSAP {
		src, n = src|hasSAP, n+1
	}
	switch {
	case n == headLen && f.Kind == SC:
		return append(b, byte(SC)), nil
	case n == headLen && f.Kind == SD4:
		return append(b, byte(SD4), dst, src), nil
	case n == headLen && (f.Kind == SD1 || f.Kind == 0):
		b = append(b, byte(SD1))
	case n == sd3BodyLen && f.Kind == SD3:
		b = append(b, byte(SD3))
	case n <= maxBodyLen && (f.Kind == SD2 || f.Kind == 0):
		b = append(b, byte(SD2), byte(n), byte(n), byte(SD2))
	default:
		return b, fmt.Errorf("%d bytes of SAPs and data do not fit a frame that starts with %02X",
			n-headLen, byte(cmp.Or(f.Kind, SD2)))
	}
	body := len(b)
	b = append(b, dst, src, byte(f.FC))
	if f.HasDSAP {
		b = append(b, byte(f.DSAP))
	}
	if f.HasSSAP {
		b = append(b, byte(f.SSAP))
	}
	b = append(b, f.Data...)
	return append(b, checksum(b[body:]), endDelimiter), nil
}

func checksum(body []byte) (sum byte) {
	for _, c := range body {
		sum += c
	}
	return sum
}

// Service names the DP service that the frame asks for or answers, such as
// "Set_Prm" or "Data_Exchange". It returns "" if the frame does not tell.
func (f *Frame) Service() string {
	switch {
	case !f.Checked():
		return ""
	case f.IsRequest() && f.HasDSAP:
		return f.DSAP.String()
	case !f.IsRequest() && f.HasSSAP:
		return f.SSAP.String()
	case f.IsRequest() && f.FC.IsSRD(), !f.IsRequest() && len(f.Data) > 0:
		return "Data_Exchange"
	}
	return ""
}

// String describes the frame on one line: "2 > 8 Chk_Cfg (SRD high, FCB 1): 21".
func (f Frame) String() string {
	switch f.Kind {
	case SC:
		return "short acknowledgement"
	case SD4:
		return fmt.Sprintf("%d > %d token", f.Src, f.Dst)
	}
	var s strings.Builder
	fmt.Fprintf(&s, "%d > %d ", f.Src, f.Dst)
	if service := f.Service(); service != "" {
		fmt.Fprintf(&s, "%s (%v)", service, f.FC)
	} else {
		s.WriteString(f.FC.String())
	}
	if len(f.Data) > 0 {
		fmt.Fprintf(&s, ": % X", f.Data)
	}
	return s.String()
}
