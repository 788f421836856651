package dp

import (
	"fmt"
	"time"
)

// StationStatus is the first octet of Set_Prm.
type StationStatus byte

// The bits of [StationStatus]. The lowest three are reserved.
const (
	WatchdogOn StationStatus = 1 << (iota + 3)
	FreezeReq
	SyncReq
	UnlockReq
	LockReq
)

// Bits of the first of the three DP-V1 status bytes, with which the
// User_Prm_Data of a DP-V1 slave begins.
const (
	DPV1Enable     = 0x80
	DPV1FailSafe   = 0x40
	DPV1WatchdogMs = 0x04 // WD_Base_1ms
)

// WatchdogBase is the time that the product of the watchdog factors counts,
// unless [DPV1WatchdogMs] makes it a millisecond.
const WatchdogBase = 10 * time.Millisecond

// DefaultMinTsdr is the usual least response delay, in bit times.
const DefaultMinTsdr = 11

const maxWatchdogFactor = 255

// Prm is the data of a Set_Prm telegram.
type Prm struct {
	Status           StationStatus
	WDFact1, WDFact2 byte
	MinTsdr          byte // in bit times; 0 keeps the slave's present value
	Ident            uint16
	Groups           byte   // bit n is group n+1
	User             []byte // User_Prm_Data
}

// ParsePrm splits Set_Prm data. The result's User field shares data's memory.
func ParsePrm(data []byte) (Prm, error) {
	if len(data) < PrmHeaderLen || len(data) > MaxDataLen {
		return Prm{}, fmt.Errorf("a Set_Prm has %d to %d octets, this one %d", PrmHeaderLen, MaxDataLen, len(data))
	}
	return Prm{
		Status:  StationStatus(data[0]),
		WDFact1: data[1],
		WDFact2: data[2],
		MinTsdr: data[3],
		Ident:   uint16(data[4])<<8 | uint16(data[5]),
		Groups:  data[6],
		User:    data[PrmHeaderLen:],
	}, nil
}

// AppendBinary appends the standard octets and User_Prm_Data to b.
func (p Prm) AppendBinary(b []byte) ([]byte, error) {
	if len(p.User) > MaxUserPrmLen {
		return b, fmt.Errorf("%d bytes of User_Prm_Data: a Set_Prm holds at most %d", len(p.User), MaxUserPrmLen)
	}
	b = append(b, byte(p.Status), p.WDFact1, p.WDFact2, p.MinTsdr, byte(p.Ident>>8), byte(p.Ident), p.Groups)
	return append(b, p.User...), nil
}

// Watchdog returns the watchdog time for a time base, or 0 if it is off.
func (p Prm) Watchdog(base time.Duration) time.Duration {
	if p.Status&WatchdogOn == 0 {
		return 0
	}
	return time.Duration(p.WDFact1) * time.Duration(p.WDFact2) * base
}

// SetWatchdog sets the shortest watchdog time that two factors of base can
// express and that is not below d. A d of 0 turns the watchdog off.
//
// The factors 1 and 1 are left to a watchdog that is off, because the SPC3
// protocol chip forbids them.
func (p *Prm) SetWatchdog(d, base time.Duration) error {
	longest := maxWatchdogFactor * maxWatchdogFactor * base
	if d < 0 || d > longest {
		return fmt.Errorf("a watchdog of %v is outside 0..%gs", d, longest.Seconds())
	}
	p.Status &^= WatchdogOn
	p.WDFact1, p.WDFact2 = 1, 1
	if d == 0 {
		return nil
	}
	p.Status |= WatchdogOn
	ticks := max(int((d+base-1)/base), 2)
	best := maxWatchdogFactor*maxWatchdogFactor + 1
	for f2 := 1; f2 <= maxWatchdogFactor && best != ticks; f2++ {
		if f1 := (ticks + f2 - 1) / f2; f1 <= maxWatchdogFactor && f1*f2 < best {
			best, p.WDFact1, p.WDFact2 = f1*f2, byte(f1), byte(f2)
		}
	}
	return nil
}
