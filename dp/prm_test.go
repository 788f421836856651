package dp_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/gsdtool/gsdtool/dp"
)

func TestSetWatchdog(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		asked, base, want time.Duration
		f1, f2            byte
	}{
		{0, 10 * ms, 0, 1, 1},
		{300 * ms, 10 * ms, 300 * ms, 30, 1},
		{301 * ms, 10 * ms, 310 * ms, 31, 1},
		{ms, 10 * ms, 20 * ms, 2, 1},
		{2570 * ms, 10 * ms, 2580 * ms, 129, 2}, // 257 is prime
		{5 * time.Second, 10 * ms, 5 * time.Second, 250, 2},
		{650250 * ms, 10 * ms, 650250 * ms, 255, 255},
		{300 * ms, ms, 300 * ms, 150, 2},
	} {
		var p dp.Prm
		if err := p.SetWatchdog(c.asked, c.base); err != nil {
			t.Fatal(err)
		}
		if got := p.Watchdog(c.base); got != c.want || p.WDFact1 != c.f1 || p.WDFact2 != c.f2 {
			t.Errorf("%v: got %v as %d x %d, want %v as %d x %d", c.asked, got, p.WDFact1, p.WDFact2, c.want, c.f1, c.f2)
		}
	}
	if err := new(dp.Prm).SetWatchdog(650251*ms, dp.WatchdogBase); err == nil {
		t.Error("650.251 s was accepted")
	}
}

func TestPrmRoundTrip(t *testing.T) {
	data := []byte{0xB8, 0x1E, 0x01, 0x00, 0x0A, 0x35, 0x01, 0x00, 0x82}
	p, err := dp.ParsePrm(data)
	if err != nil {
		t.Fatal(err)
	}
	if p.Status != dp.LockReq|dp.SyncReq|dp.FreezeReq|dp.WatchdogOn || p.Ident != 0x0A35 || p.Groups != 1 {
		t.Errorf("got %+v", p)
	}
	if got, _ := p.AppendBinary(nil); !bytes.Equal(got, data) {
		t.Errorf("got % X", got)
	}
	if _, err := dp.ParsePrm(data[:6]); err == nil {
		t.Error("six octets were accepted")
	}
}
