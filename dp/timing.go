package dp

import (
	"cmp"
	"time"
)

// CharBits is the length of a byte on the line: start, 8 data, parity, stop.
const CharBits = 11

// Lengths on the line, in bytes.
const (
	dataFrameOverhead = 9 // SD2, without its data
	emptyFrameLen     = 6 // SD1
	tokenLen          = 3
	ackLen            = 1
)

// Duration returns the time that so many bit times take, or 0 for a rate of 0.
func (b Baud) Duration(bits int) time.Duration {
	if b <= 0 {
		return 0
	}
	return time.Duration(bits) * time.Second / time.Duration(b)
}

// MaxSegment returns the longest segment of cable type A in metres (Hengstler,
// ACURO industry technical manual, 9.1), or 0 for the rate of PA segments,
// which are not RS-485.
func (b Baud) MaxSegment() int {
	switch {
	case b == 31250:
		return 0
	case b <= 93750:
		return 1200
	case b <= 187500:
		return 1000
	case b <= 500000:
		return 400
	case b <= 1500000:
		return 200
	}
	return 100
}

// Timing holds the parameters of a bus. Times are in bit times.
type Timing struct {
	Baud    Baud
	MinTsdr int // a slave waits at least this long before it replies
	MaxTsdr int // and has begun by then
	Tsl     int // slot time: how long the master waits for a reply to begin
	Tset    int // the master's set-up time
	Tqui    int // the line's settling time
	Retries int // how often the master repeats an unanswered request
}

// Timing returns the usual bus parameters at this rate. There are none for
// 31.25 kbit/s, nor for a rate that is not in [Bauds].
func (b Baud) Timing() (t Timing, ok bool) {
	t = Timing{Baud: b, MinTsdr: DefaultMinTsdr, Tset: 1, Retries: 1}
	switch b {
	case 9600, 19200, 93750, 187500:
		t.MaxTsdr, t.Tsl = 60, 100
	case 45450: // the slow profile of PA couplers
		t.MaxTsdr, t.Tsl, t.Tset = 400, 640, 95
	case 500000:
		t.MaxTsdr, t.Tsl = 100, 200
	case 1500000:
		t.MaxTsdr, t.Tsl = 150, 300
	case 3000000:
		t.MaxTsdr, t.Tsl, t.Tset, t.Tqui, t.Retries = 250, 400, 4, 3, 2
	case 6000000:
		t.MaxTsdr, t.Tsl, t.Tset, t.Tqui, t.Retries = 450, 600, 8, 6, 3
	case 12000000:
		t.MaxTsdr, t.Tsl, t.Tset, t.Tqui, t.Retries = 800, 1000, 16, 9, 4
	default:
		return Timing{}, false
	}
	return t, true
}

// Tid1 returns the master's pause after a reply or a token. It includes the
// 33 idle bits by which receivers find the start of a frame.
func (t Timing) Tid1() int { return 35 + 2*t.Tset + t.Tqui }

// Load is what one slave adds to a bus cycle.
type Load struct {
	Input, Output int // bytes
	MinTsdr       int // from its Set_Prm; 0 for the bus's value
	MaxTsdr       int // from its GSD; 0 for the bus's value
}

// CycleBits estimates the length of a bus cycle without faults: one
// Data_Exchange with each slave, the token, and one unanswered status request
// by which the master looks for others. Slaves reply after min Tsdr at best
// and after max Tsdr at worst.
//
// A master also keeps to the slaves' largest Min_Slave_Intervall, which may
// make the cycle longer.
func (t Timing) CycleBits(slaves []Load) (best, worst int) {
	common := CharBits*tokenLen + t.Tid1() + CharBits*emptyFrameLen + t.Tsl
	for _, s := range slaves {
		request, reply := emptyFrameLen, ackLen
		if s.Output > 0 {
			request = dataFrameOverhead + s.Output
		}
		if s.Input > 0 {
			reply = dataFrameOverhead + s.Input
		}
		common += CharBits*(request+reply) + t.Tid1()
		soonest := cmp.Or(s.MinTsdr, t.MinTsdr)
		best += soonest
		worst += max(soonest, cmp.Or(s.MaxTsdr, t.MaxTsdr))
	}
	return common + best, common + worst
}
