package dp

import (
	"fmt"
	"math/bits"
	"strings"
)

// DiagHeaderLen is the number of standard octets in a diagnosis.
const DiagHeaderLen = 6

// NoMaster stands in [Diag.Master] while no master has parameterised the slave.
const NoMaster = 0xFF

// DiagFlags holds the three status octets of a diagnosis, the first octet in
// the lowest bits.
type DiagFlags uint32

// The bits of [DiagFlags]. A slave sends those marked "master" as 0; a master
// sets them in its own copy.
const (
	DiagNonExistent     DiagFlags = 1 << iota // master: the slave does not answer
	DiagNotReady                              // not yet ready for data exchange
	DiagCfgFault                              // the last Chk_Cfg was refused
	DiagExt                                   // the extended part reports a fault
	DiagNotSupported                          // a function that the slave lacks was requested
	DiagInvalidResponse                       // master: the reply made no sense
	DiagPrmFault                              // the last Set_Prm was refused
	DiagMasterLock                            // master: the slave belongs to another master
	DiagPrmReq                                // the slave wants parameters and a configuration
	DiagStatic                                // no valid data; keep reading the diagnosis
	DiagAlwaysOne                             // set by every slave
	DiagWatchdogOn                            // the watchdog runs
	DiagFreezeMode                            // a Freeze command is in force
	DiagSyncMode                              // a Sync command is in force
	_
	DiagDeactivated // master: the slave is not being polled

	DiagOverflow DiagFlags = 1 << 23 // there is more diagnosis than fits
)

var diagFlagNames = [...]string{
	"Station_Non_Existent", "Station_Not_Ready", "Cfg_Fault", "Ext_Diag",
	"Not_Supported", "Invalid_Slave_Response", "Prm_Fault", "Master_Lock",
	"Prm_Req", "Stat_Diag", "", "WD_On", "Freeze_Mode", "Sync_Mode", "", "Deactivated",
	23: "Ext_Diag_Overflow",
}

// Names returns the standard's names of the bits that are set, in wire order.
// A reserved bit is named by its place; [DiagAlwaysOne] is left out.
func (f DiagFlags) Names() []string {
	var names []string
	for rest := f &^ DiagAlwaysOne; rest != 0; rest &= rest - 1 {
		n := bits.TrailingZeros32(uint32(rest))
		if n < len(diagFlagNames) && diagFlagNames[n] != "" {
			names = append(names, diagFlagNames[n])
		} else {
			names = append(names, fmt.Sprintf("reserved bit %d.%d", n/8+1, n%8))
		}
	}
	return names
}

// String joins [DiagFlags.Names] with commas, or returns "none".
func (f DiagFlags) String() string { return joinNames(f.Names(), "none") }

func joinNames(names []string, ifEmpty string) string {
	if len(names) == 0 {
		return ifEmpty
	}
	return strings.Join(names, ", ")
}

// Diag is the data of a Slave_Diag reply.
type Diag struct {
	Flags  DiagFlags
	Master byte // who parameterised the slave, or NoMaster
	Ident  uint16
	Ext    []byte // the extended part, from octet 7 on; see [Diag.Blocks]
}

// ParseDiag splits a diagnosis. The result's Ext field shares data's memory.
func ParseDiag(data []byte) (Diag, error) {
	if len(data) < DiagHeaderLen || len(data) > MaxDataLen {
		return Diag{}, fmt.Errorf("a diagnosis has %d to %d octets, this one %d", DiagHeaderLen, MaxDataLen, len(data))
	}
	return Diag{
		Flags:  DiagFlags(data[0]) | DiagFlags(data[1])<<8 | DiagFlags(data[2])<<16,
		Master: data[3],
		Ident:  uint16(data[4])<<8 | uint16(data[5]),
		Ext:    data[DiagHeaderLen:],
	}, nil
}

// AppendBinary appends the standard octets and the extended part to b.
func (d Diag) AppendBinary(b []byte) ([]byte, error) {
	if len(d.Ext) > MaxDataLen-DiagHeaderLen {
		return b, fmt.Errorf("%d octets of extended diagnosis: a telegram holds at most %d", len(d.Ext), MaxDataLen-DiagHeaderLen)
	}
	b = append(b, byte(d.Flags), byte(d.Flags>>8), byte(d.Flags>>16), d.Master, byte(d.Ident>>8), byte(d.Ident))
	return append(b, d.Ext...), nil
}
