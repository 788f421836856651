package dp

import "fmt"

// Station addresses. Masters and configured slaves use 0 to MaxAddress.
const (
	MaxAddress      = 125
	DeliveryAddress = 126 // a slave that waits for Set_Slave_Add
	Broadcast       = 127
)

// SAP is a service access point, by which a frame names a slave's service.
type SAP byte

// The services of a DP-V0 slave. Data_Exchange is sent with no SAP at all.
const (
	SAPSetExtPrm     SAP = 53
	SAPSetSlaveAdd   SAP = 55
	SAPRdInp         SAP = 56
	SAPRdOutp        SAP = 57
	SAPGlobalControl SAP = 58
	SAPGetCfg        SAP = 59
	SAPSlaveDiag     SAP = 60
	SAPSetPrm        SAP = 61
	SAPChkCfg        SAP = 62
)

// SAPMaster is the master's own SAP in all those services.
const SAPMaster SAP = 62

var sapNames = [...]string{
	SAPSetExtPrm: "Set_Ext_Prm", SAPSetSlaveAdd: "Set_Slave_Add", SAPRdInp: "Rd_Inp", SAPRdOutp: "Rd_Outp",
	SAPGlobalControl: "Global_Control", SAPGetCfg: "Get_Cfg", SAPSlaveDiag: "Slave_Diag",
	SAPSetPrm: "Set_Prm", SAPChkCfg: "Chk_Cfg",
}

// String returns the name of the slave's service at s, or the form "SAP 51".
func (s SAP) String() string { return nameOf(s, sapNames[:], "SAP") }

// Control is the command octet of Global_Control. The telegram's second octet
// selects groups, 0 meaning all slaves.
type Control byte

// The bits of [Control]. Unfreeze wins over Freeze, and Unsync over Sync.
const (
	ClearData Control = 1 << (iota + 1) // the master is in Clear, not in Operate
	Unfreeze
	Freeze
	Unsync
	Sync

	ControlReserved = ^(ClearData | Unfreeze | Freeze | Unsync | Sync)
)

// String lists the commands, or returns "Operate" if there is none.
func (c Control) String() string {
	var names []string
	for i, name := range [...]string{"Clear_Data", "Unfreeze", "Freeze", "Unsync", "Sync"} {
		if c&(ClearData<<i) != 0 {
			names = append(names, name)
		}
	}
	if c&ControlReserved != 0 {
		names = append(names, fmt.Sprintf("reserved bits %02X", byte(c&ControlReserved)))
	}
	return joinNames(names, "Operate")
}

// SlaveAdd is the data of a Set_Slave_Add telegram.
type SlaveAdd struct {
	Address  byte // the new one
	Ident    uint16
	NoChange bool   // No_Add_Chg: forbid further changes until a factory reset
	Vendor   []byte // Rem_Slave_Data
}

const slaveAddHeaderLen = 4

// ParseSlaveAdd splits Set_Slave_Add data. The result's Vendor field shares
// data's memory.
func ParseSlaveAdd(data []byte) (SlaveAdd, error) {
	if len(data) < slaveAddHeaderLen {
		return SlaveAdd{}, fmt.Errorf("a Set_Slave_Add has at least %d octets, this one %d", slaveAddHeaderLen, len(data))
	}
	a := SlaveAdd{data[0], uint16(data[1])<<8 | uint16(data[2]), data[3] != 0, data[slaveAddHeaderLen:]}
	return a, a.check()
}

// AppendBinary appends the telegram's data to b.
func (a SlaveAdd) AppendBinary(b []byte) ([]byte, error) {
	if err := a.check(); err != nil {
		return b, err
	}
	var noChange byte
	if a.NoChange {
		noChange = 0xFF
	}
	return append(append(b, a.Address, byte(a.Ident>>8), byte(a.Ident), noChange), a.Vendor...), nil
}

func (a SlaveAdd) check() error {
	if a.Address > MaxAddress {
		return fmt.Errorf("the new address %d is outside 0..%d", a.Address, MaxAddress)
	}
	if limit := MaxDataLen - slaveAddHeaderLen; len(a.Vendor) > limit {
		return fmt.Errorf("%d bytes of vendor data: a Set_Slave_Add holds at most %d", len(a.Vendor), limit)
	}
	return nil
}
