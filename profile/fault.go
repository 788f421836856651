package profile

import (
	"fmt"
	"strconv"
	"strings"
)

// Fault is an alarm or a warning. After an alarm the position may be wrong;
// after a warning it is still right.
type Fault uint8

// The alarms, in the order of their bits (profile 5.1.2).
const (
	PositionError Fault = iota
	SupplyVoltage
	Overcurrent
	Commissioning
	MemoryError
)

// The warnings, in the order of their bits (profile 5.2.3).
const (
	Frequency Fault = firstWarning + iota
	Temperature
	LightReserve
	CPUWatchdog
	OperatingTime
	Battery
	ReferencePoint
)

// firstWarning follows the 16 bits that the profile has for alarms.
const firstWarning = 16

var faultNames = [...]struct{ name, text string }{
	PositionError:  {"position-error", "Position error"},
	SupplyVoltage:  {"supply-voltage", "Supply voltage error"},
	Overcurrent:    {"overcurrent", "Current too high"},
	Commissioning:  {"commissioning", "Commissioning diagnostics error"},
	MemoryError:    {"memory-error", "Memory error"},
	Frequency:      {"frequency", "Frequency exceeded"},
	Temperature:    {"temperature", "Temperature exceeded"},
	LightReserve:   {"light-reserve", "Light control reserve reached"},
	CPUWatchdog:    {"cpu-watchdog", "CPU watchdog reset"},
	OperatingTime:  {"operating-time", "Operating time limit reached"},
	Battery:        {"battery", "Battery charge too low"},
	ReferencePoint: {"reference-point", "Reference point not reached"},
}

// Faults returns every alarm and warning that the profile assigns.
func Faults() []Fault {
	var all []Fault
	for f, n := range faultNames {
		if n.name != "" {
			all = append(all, Fault(f))
		}
	}
	return all
}

// ParseFault returns the fault of that name. Case does not matter, and a blank
// or an underscore stands for a hyphen.
func ParseFault(name string) (Fault, error) {
	want := strings.Join(strings.Fields(strings.ReplaceAll(name, "_", " ")), "-")
	for f, n := range faultNames {
		if n.name != "" && strings.EqualFold(n.name, want) {
			return Fault(f), nil
		}
	}
	return 0, fmt.Errorf("unknown alarm or warning %q: use %s", name, joinFaults(Faults()))
}

// IsAlarm reports whether f is an alarm, not a warning.
func (f Fault) IsAlarm() bool { return f < firstWarning }

// String returns the name that [ParseFault] reads, such as "position-error".
// A bit that the profile leaves unassigned is "alarm-bit-5" or "warning-bit-7".
func (f Fault) String() string {
	switch {
	case int(f) < len(faultNames) && faultNames[f].name != "":
		return faultNames[f].name
	case f.IsAlarm():
		return "alarm-bit-" + strconv.Itoa(int(f))
	}
	return "warning-bit-" + strconv.Itoa(int(f-firstWarning))
}

// MarshalText returns the fault's name.
func (f Fault) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads a name as [ParseFault] does.
func (f *Fault) UnmarshalText(text []byte) (err error) {
	*f, err = ParseFault(string(text))
	return err
}

func joinFaults(faults []Fault) string {
	names := make([]string, len(faults))
	for i, f := range faults {
		names[i] = f.String()
	}
	return strings.Join(names, ", ")
}
