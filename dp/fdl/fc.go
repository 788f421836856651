package fdl

import "fmt"

// FC is a frame's function code.
type FC byte

// The functions of a request, with the request bit.
const (
	SDALow  FC = request | 3 // send data with acknowledgement
	SDNLow  FC = request | 4 // send data with no reply
	SDAHigh FC = request | 5
	SDNHigh FC = request | 6
	Status  FC = request | 9  // FDL status: is anybody there?
	SRDLow  FC = request | 12 // send and request data
	SRDHigh FC = request | 13
)

// The bits of a request by which its receiver tells a repeat from a new one.
const (
	FCV FC = 0x10 // FCB is valid; clear in a first request
	FCB FC = 0x20 // alternates from one request to the next
)

// The functions of a reply.
const (
	OK  FC = 0  // acknowledged
	UE  FC = 1  // error in the responder's upper layer
	RR  FC = 2  // no room for the request
	RS  FC = 3  // the service is not available to this requester
	DL  FC = 8  // data, low priority
	NR  FC = 9  // no data to return
	DH  FC = 10 // data, high priority: the slave has a new diagnosis
	RDL FC = 12 // as DL, but the request's data was not taken
	RDH FC = 13 // as DH, but the request's data was not taken
)

const (
	request          = 0x40
	stationTypeShift = 4
)

// IsRequest reports whether c belongs to a request rather than a reply.
func (c FC) IsRequest() bool { return c&request != 0 }

// Function returns c without FCB and FCV, or without a reply's station type,
// for comparison with the constants.
func (c FC) Function() FC { return c &^ (FCB | FCV) }

// IsSRD reports whether c sends and requests data, at either priority.
func (c FC) IsSRD() bool { return c.Function() == SRDLow || c.Function() == SRDHigh }

// StationType says who sent a reply.
type StationType byte

// The station types.
const (
	Slave StationType = iota
	MasterNotReady
	MasterReady
	MasterInRing
)

// StationType returns the type of the station that replied with c.
func (c FC) StationType() StationType { return StationType(c & (FCB | FCV) >> stationTypeShift) }

// String returns the type in words.
func (t StationType) String() string {
	return [...]string{"slave", "master, not ready", "master, ready for the token ring", "master in the token ring"}[t&3]
}

var functionNames = [...]string{
	SDALow: "SDA low", SDAHigh: "SDA high", SDNLow: "SDN low", SDNHigh: "SDN high",
	Status: "FDL status", SRDLow: "SRD low", SRDHigh: "SRD high",
	OK: "OK", UE: "UE, user error", RR: "RR, no resources", RS: "RS, service not activated",
	DL: "DL", NR: "NR, no data", DH: "DH, new diagnosis",
	RDL: "RDL, request data not taken", RDH: "RDH, request data not taken",
}

// String names the function and what else c holds: "SRD high, FCB 1".
func (c FC) String() string {
	fn := c.Function()
	if int(fn) >= len(functionNames) || functionNames[fn] == "" {
		return fmt.Sprintf("FC %02X", byte(c))
	}
	name := functionNames[fn]
	switch {
	case c == fn:
		return name
	case !c.IsRequest():
		return name + ", " + c.StationType().String()
	case c&FCV == 0:
		return name + ", first"
	case c&FCB == 0:
		return name + ", FCB 0"
	}
	return name + ", FCB 1"
}
