package dp

import (
	"slices"
	"testing"
	"time"
)

func TestCycleBits(t *testing.T) {
	for _, c := range []struct {
		name        string
		baud        Baud
		slaves      []Load
		best, worst int
	}{
		// 242 + 11 + 37 bits a slave at best, 242 + 150 + 37 at worst; token 70; status request 366.
		{"20 slaves", 1500000, slices.Repeat([]Load{{Input: 2, Output: 2}}, 20), 6236, 9016},
		{"inputs only", 1500000, []Load{{Input: 4}}, 436 + 11*(6+13) + 11 + 37, 436 + 11*(6+13) + 150 + 37},
		{"outputs only, own delays", 1500000, []Load{{Output: 1, MinTsdr: 20, MaxTsdr: 25}}, 436 + 121 + 20 + 37, 436 + 121 + 25 + 37},
	} {
		timing, _ := c.baud.Timing()
		if best, worst := timing.CycleBits(c.slaves); best != c.best || worst != c.worst {
			t.Errorf("%s: %d to %d bits, want %d to %d", c.name, best, worst, c.best, c.worst)
		}
	}
	if d := Baud(1500000).Duration(6236).Round(10 * time.Microsecond); d != 4160*time.Microsecond {
		t.Errorf("6236 bits at 1.5M take %v, want 4.16ms", d)
	}
}

// Hengstler, ACURO industry technical manual, 3.4: about 1 ms.
func TestThirtyTwoStationsAt12M(t *testing.T) {
	timing, _ := Baud(12000000).Timing()
	best, _ := timing.CycleBits(slices.Repeat([]Load{{Input: 2, Output: 2}}, 32))
	if d := timing.Baud.Duration(best).Round(100 * time.Microsecond); d != time.Millisecond {
		t.Errorf("the cycle takes %v", d)
	}
}

func TestTimingOfEachRate(t *testing.T) {
	type row struct{ tid1, metres int }
	want := map[Baud]row{
		9600: {37, 1200}, 19200: {37, 1200}, 45450: {225, 1200}, 93750: {37, 1200}, 187500: {37, 1000},
		500000: {37, 400}, 1500000: {37, 200}, 3000000: {46, 100}, 6000000: {57, 100}, 12000000: {76, 100},
	}
	for _, b := range Bauds() {
		timing, ok := b.Timing()
		w, rs485 := want[b]
		if ok != rs485 || b.MaxSegment() != w.metres {
			t.Errorf("%v: has timing %v, segment %d m; want %v, %d m", b, ok, b.MaxSegment(), rs485, w.metres)
		}
		if ok && (timing.Tid1() != w.tid1 || timing.Tsl < timing.MaxTsdr+15) {
			t.Errorf("%v: Tid1 %d, want %d; %+v", b, timing.Tid1(), w.tid1, timing)
		}
	}
}
