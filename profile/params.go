package profile

import (
	"encoding/binary"
	"fmt"
)

// The octets of Set_Prm (profile 4).
const (
	octetUserPrm   = 8 // the first of User_Prm_Data
	octetOperating = 9
	octetCPR       = 10
	octetCMR       = 14
	octetLastClass = 17 // the last that class 2 uses
	octetVendor    = 26 // the first that is the manufacturer's
)

// The bits of Set_Prm octet 9, and of diagnosis octet 9 (profile 4.3, 5.1.3).
const (
	bitCCW           = 0
	bitClass2        = 1
	bitCommissioning = 2
	bitScaling       = 3
)

// What the manuals call the parameters.
const (
	nameCPR  = "measuring units per revolution"
	nameCMR  = "total measuring range"
	nameStep = "measuring step in nm"
)

// params is User_Prm_Data, read by the manuals' octet numbers. Octets past the
// end read as zero.
type params []byte

func (p params) has(octet int) bool { return octet-octetUserPrm < len(p) }

func (p params) octet(n int) byte {
	if !p.has(n) {
		return 0
	}
	return p[n-octetUserPrm]
}

func (p params) bit(octet, bit int) bool { return p.bits(octet, bit, 1) == 1 }

func (p params) bits(octet, low, count int) byte { return p.octet(octet) >> low & (1<<count - 1) }

func (p params) unsigned32(octet int) uint64 {
	if !p.has(octet + 3) {
		return 0
	}
	return uint64(binary.BigEndian.Uint32(p[octet-octetUserPrm:]))
}

// need refuses data that ends before the last octet that something requires.
func (p params) need(last int, what string) error {
	if p.has(last) {
		return nil
	}
	return refusePrm(octetUserPrm+len(p), last, "missing: %s needs %d bytes of User_Prm_Data, not %d",
		what, last-octetUserPrm+1, len(p))
}

// within refuses the Unsigned32 at octet unless it lies in least..most.
func (p params) within(octet int, name string, least, most uint64, source string) error {
	switch v := p.unsigned32(octet); {
	case v >= least && v <= most:
		return nil
	case least == most:
		return refusePrm(octet, octet+3, "%s must be %d, not %d (%s)", name, least, v, source)
	default:
		return refusePrm(octet, octet+3, "%s must be %d..%d, not %d (%s)", name, least, most, v, source)
	}
}

// mask returns an octet in which bit has the value on.
func mask(bit int, on bool) byte {
	if on {
		return 1 << bit
	}
	return 0
}

// Refusal is why an encoder answers with Prm_Fault or Cfg_Fault.
type Refusal struct { //nolint:errname // It is data in a Prediction as much as an error.
	Service   string // "Set_Prm" or "Chk_Cfg"
	Octet     int    // the first octet at fault
	LastOctet int    // the last one
	Rule      string // what is wrong, and the manual's section
}

// Error returns the place and the rule.
func (r *Refusal) Error() string {
	if r.LastOctet > r.Octet {
		return fmt.Sprintf("%s octets %d-%d: %s", r.Service, r.Octet, r.LastOctet, r.Rule)
	}
	return fmt.Sprintf("%s octet %d: %s", r.Service, r.Octet, r.Rule)
}

const (
	serviceSetPrm = "Set_Prm"
	serviceChkCfg = "Chk_Cfg"
)

func refusePrm(first, last int, format string, args ...any) error {
	return &Refusal{serviceSetPrm, first, last, fmt.Sprintf(format, args...)}
}

func refuseCfg(cfg []byte, format string, args ...any) error {
	return &Refusal{serviceChkCfg, 1, max(len(cfg), 1), fmt.Sprintf(format, args...)}
}
