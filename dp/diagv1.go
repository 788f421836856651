package dp

import "fmt"

// Event is a device-related block read as a DP-V1 alarm or status.
type Event struct {
	Type      EventType
	Slot      int // 0 for the device itself
	Specifier Specifier
	AddAck    bool   // alarms only: the slave wants an extra acknowledgement
	Sequence  int    // alarms only
	Data      []byte // what follows the four header octets
}

const (
	eventHeaderLen     = 4
	eventSpecifierMask = 0x03
	eventAddAck        = 0x04
	eventSequenceShift = 3
)

// Event reads a [DeviceBlock] in the layout of DP-V1. Nothing in a block says
// that it has this layout: go by the GSD's DPV1_Slave. The error is a
// [*BlockError].
func (b DiagBlock) Event() (Event, error) {
	if b.Kind != DeviceBlock || len(b.Raw) < eventHeaderLen {
		return Event{}, &BlockError{b.Octet, b.Raw, fmt.Sprintf(
			"a DP-V1 alarm or status is a device-related block of at least %d octets; this %v block has %d",
			eventHeaderLen, b.Kind, len(b.Raw))}
	}
	e := Event{
		Type:      EventType(b.Raw[1]),
		Slot:      int(b.Raw[2]),
		Specifier: Specifier(b.Raw[3] & eventSpecifierMask),
		Data:      b.Raw[eventHeaderLen:],
	}
	if e.Type.Alarm() {
		e.AddAck, e.Sequence = b.Raw[3]&eventAddAck != 0, int(b.Raw[3]>>eventSequenceShift)
	}
	return e, nil
}

// EventType is the whole type octet of an [Event]: a GSD's UnitDiagType.
type EventType byte

// ModuleStatus is the type whose data [Event.Modules] reads.
const ModuleStatus EventType = eventIsStatus | 2

const (
	eventIsStatus    = 0x80
	firstVendorEvent = 32
	lastVendorEvent  = 126
)

// Alarm reports whether the type is an alarm rather than a status.
func (t EventType) Alarm() bool { return t&eventIsStatus == 0 }

// String returns the standard's meaning, such as "pull alarm".
func (t EventType) String() string {
	kind, names := "status", []string{
		1: "status message", "module status", "DXB link status",
		30: "PrmCmd acknowledgement", "redundancy state",
	}
	if t.Alarm() {
		kind, names = "alarm", []string{
			1: "diagnostic alarm", "process alarm", "pull alarm", "plug alarm", "status alarm", "update alarm",
		}
	}
	n := t &^ eventIsStatus
	if n >= firstVendorEvent && n <= lastVendorEvent {
		return nameOf(n, nil, "vendor-specific "+kind)
	}
	return nameOf(n, names, "reserved "+kind)
}

// Specifier says whether the fault behind an [Event] comes or goes.
type Specifier byte

// String returns the meaning, such as "fault appears".
func (s Specifier) String() string {
	return nameOf(s, []string{"no detail", "fault appears", "fault gone", "fault gone, slot still faulty"}, "specifier")
}

// ModuleState is what a [ModuleStatus] event says about one slot.
type ModuleState byte

// The states of a slot.
const (
	ModuleOK ModuleState = iota
	ModuleFaulty
	ModuleWrong
	ModuleMissing
)

// String returns the meaning, such as "wrong module".
func (s ModuleState) String() string {
	return nameOf(s, []string{"ok", "module error", "wrong module", "no module"}, "module state")
}

// Modules returns the slots' states in a [ModuleStatus] event, slot 1 first,
// and nil for other types. An octet holds four, so the last may be padding.
func (e Event) Modules() []ModuleState {
	if e.Type != ModuleStatus {
		return nil
	}
	states := make([]ModuleState, 4*len(e.Data))
	for i := range states {
		states[i] = ModuleState(e.Data[i/4] >> (2 * (i % 4)) & 3)
	}
	return states
}
