package dp

import "fmt"

// BlockKind is the kind of a block of extended diagnosis.
type BlockKind byte

// The kinds, numbered as in the top two bits of a block's first octet.
const (
	DeviceBlock     BlockKind = iota // the vendor's own data, or a DP-V1 alarm or status
	IdentifierBlock                  // a bit for each identifier of Chk_Cfg
	ChannelBlock                     // one fault of one channel
	RevisionBlock                    // the slave's Revision_Number
)

// String returns the kind in the form "device-related".
func (k BlockKind) String() string {
	return nameOf(k, []string{"device-related", "identifier-related", "channel-related", "revision"}, "block kind")
}

// nameOf looks v up in names, and falls back on what and the number.
func nameOf[T ~byte](v T, names []string, what string) string {
	if int(v) < len(names) && names[v] != "" {
		return names[v]
	}
	return fmt.Sprintf("%s %d", what, byte(v))
}

const (
	blockKindShift  = 6
	blockValueMask  = 0x3F // a length, an identifier number, a channel number or a revision
	channelBlockLen = 3
)

// DiagBlock is one block of extended diagnosis, as [Diag.Blocks] returns it.
type DiagBlock struct {
	Kind  BlockKind
	Octet int    // where it begins in the whole diagnosis, counted from 1
	Raw   []byte // all its octets, the header included
}

// BlockError says why extended diagnosis could not be split to its end.
type BlockError struct {
	Octet  int    // where the faulty block begins in the whole diagnosis, counted from 1
	Rest   []byte // everything from there on
	Reason string
}

func (e *BlockError) Error() string { return fmt.Sprintf("octet %d: %s", e.Octet, e.Reason) }

// Blocks splits the extended part into blocks, which share its memory. At a
// malformed block it returns those before it and a [*BlockError].
func (d Diag) Blocks() ([]DiagBlock, error) {
	var blocks []DiagBlock
	for at := 0; at < len(d.Ext); {
		rest, octet := d.Ext[at:], DiagHeaderLen+at+1
		kind, n := BlockKind(rest[0]>>blockKindShift), int(rest[0]&blockValueMask)
		switch kind {
		case ChannelBlock:
			n = channelBlockLen
		case RevisionBlock:
			n = 1
		}
		if n == 0 {
			return blocks, &BlockError{octet, rest, fmt.Sprintf(
				"header %02X gives the %v block a length of 0, though the header itself counts", rest[0], kind)}
		}
		if n > len(rest) {
			return blocks, &BlockError{octet, rest, fmt.Sprintf(
				"header %02X gives the %v block %d octets, but the diagnosis ends after %d", rest[0], kind, n, len(rest))}
		}
		blocks = append(blocks, DiagBlock{kind, octet, rest[:n:n]})
		at += n
	}
	return blocks, nil
}

// Data returns the block without its header. A GSD's Unit_Diag_Bit n is bit
// n%8 of octet n/8 of this.
func (b DiagBlock) Data() []byte { return b.Raw[min(1, len(b.Raw)):] }

// Identifiers returns the identifiers that an [IdentifierBlock] marks, counted
// from 0 in Chk_Cfg order. A module can have several identifiers.
func (b DiagBlock) Identifiers() []int {
	if b.Kind != IdentifierBlock {
		return nil
	}
	var ids []int
	for n := range 8 * len(b.Data()) {
		if b.Data()[n/8]>>(n%8)&1 != 0 {
			ids = append(ids, n)
		}
	}
	return ids
}

// Revision returns the number in a [RevisionBlock].
func (b DiagBlock) Revision() (n int, ok bool) {
	if b.Kind != RevisionBlock || len(b.Raw) == 0 {
		return 0, false
	}
	return int(b.Raw[0] & blockValueMask), true
}

// ChannelDiag is the content of a [ChannelBlock].
type ChannelDiag struct {
	Identifier    int // from 0, in Chk_Cfg order
	Channel       int
	Input, Output bool
	Size          ChannelSize
	Fault         ChannelFault
}

const (
	channelInput     = 0x40
	channelOutput    = 0x80
	channelSizeShift = 5
	channelFaultMask = 0x1F
)

// Channel returns the content of a [ChannelBlock].
func (b DiagBlock) Channel() (c ChannelDiag, ok bool) {
	if b.Kind != ChannelBlock || len(b.Raw) != channelBlockLen {
		return c, false
	}
	return ChannelDiag{
		Identifier: int(b.Raw[0] & blockValueMask),
		Channel:    int(b.Raw[1] & blockValueMask),
		Input:      b.Raw[1]&channelInput != 0,
		Output:     b.Raw[1]&channelOutput != 0,
		Size:       ChannelSize(b.Raw[2] >> channelSizeShift),
		Fault:      ChannelFault(b.Raw[2] & channelFaultMask),
	}, true
}

// ChannelSize is the width of a channel.
type ChannelSize byte

// String returns the width in words, such as "2 bits".
func (s ChannelSize) String() string {
	return nameOf(s, []string{1: "bit", "2 bits", "4 bits", "byte", "word", "2 words"}, "reserved size")
}

// ChannelFault is the error type of a channel: the n of a GSD's Channel_Diag(n).
type ChannelFault byte

const firstVendorFault = 16

// String returns the standard's meaning, such as "line break".
func (f ChannelFault) String() string {
	if f >= firstVendorFault {
		return nameOf(f, nil, "vendor-specific error")
	}
	return nameOf(f, []string{
		1: "short circuit", "undervoltage", "overvoltage", "overload", "overtemperature",
		"line break", "upper limit exceeded", "lower limit exceeded", "error",
	}, "reserved error")
}
