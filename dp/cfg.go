package dp

import (
	"fmt"
	"math/bits"
)

// Bits of an identifier in the general format, and of a length byte.
const (
	cfgConsistent   = 0x80
	cfgWords        = 0x40
	cfgOutput       = 0x20
	cfgInput        = 0x10
	cfgGeneralUnits = 0x0F
	cfgSpecialUnits = 0x3F
)

// Bits of the header of an identifier in the special format.
const (
	cfgHasOutputLen = 0x80
	cfgHasInputLen  = 0x40
	cfgVendorCount  = 0x0F // all set: no vendor bytes follow
)

// DataLength describes one direction of an identifier. The zero value means
// no data.
type DataLength struct {
	Units      int
	Words      bool // a unit is two bytes
	Consistent bool // over the whole length, not only per unit
}

// Bytes returns the length in bytes.
func (l DataLength) Bytes() int {
	if l.Words {
		return 2 * l.Units
	}
	return l.Units
}

func dataLength(b, unitsMask byte) DataLength {
	return DataLength{Units: int(b&unitsMask) + 1, Words: b&cfgWords != 0, Consistent: b&cfgConsistent != 0}
}

// Identifier is one entry of Chk_Cfg. A module has one or more.
type Identifier struct {
	Raw           []byte // all its bytes
	Input, Output DataLength
	Vendor        []byte // the manufacturer bytes of the special format
}

// Special reports whether the identifier is in the special format.
func (id Identifier) Special() bool {
	return len(id.Raw) > 0 && id.Raw[0]&(cfgInput|cfgOutput) == 0
}

// Unchecked reports whether the identifier declares 15 manufacturer bytes.
// That is read as "none follow", a rule on which tools disagree.
func (id Identifier) Unchecked() bool {
	return id.Special() && id.Raw[0]&cfgVendorCount == cfgVendorCount
}

// ParseCfg splits Chk_Cfg data into identifiers, which share data's memory.
// If the last one is cut short, it returns those before it and an error.
func ParseCfg(data []byte) ([]Identifier, error) {
	var ids []Identifier
	for at := 0; at < len(data); {
		id, err := identifierAt(data, at)
		if err != nil {
			return ids, err
		}
		ids = append(ids, id)
		at += len(id.Raw)
	}
	return ids, nil
}

// CfgLengths returns the bytes of input and output that Chk_Cfg data declares.
func CfgLengths(data []byte) (input, output int, err error) {
	for at := 0; at < len(data); {
		id, err := identifierAt(data, at)
		if err != nil {
			return input, output, err
		}
		input += id.Input.Bytes()
		output += id.Output.Bytes()
		at += len(id.Raw)
	}
	return input, output, nil
}

func identifierAt(data []byte, at int) (Identifier, error) {
	head := data[at]
	id := Identifier{Raw: data[at : at+1 : at+1]}
	if !id.Special() {
		if head&cfgInput != 0 {
			id.Input = dataLength(head, cfgGeneralUnits)
		}
		if head&cfgOutput != 0 {
			id.Output = dataLength(head, cfgGeneralUnits)
		}
		return id, nil
	}

	vendorAt := at + 1 + bits.OnesCount8(head&(cfgHasOutputLen|cfgHasInputLen))
	end := vendorAt
	if !id.Unchecked() {
		end += int(head & cfgVendorCount)
	}
	if end > len(data) {
		return Identifier{}, fmt.Errorf("the special identifier %02X at octet %d needs %d more bytes and has %d",
			head, at+1, end-at-1, len(data)-at-1)
	}
	if head&cfgHasOutputLen != 0 {
		id.Output = dataLength(data[at+1], cfgSpecialUnits)
	}
	if head&cfgHasInputLen != 0 {
		id.Input = dataLength(data[vendorAt-1], cfgSpecialUnits)
	}
	id.Raw, id.Vendor = data[at:end:end], data[vendorAt:end:end]
	return id, nil
}
