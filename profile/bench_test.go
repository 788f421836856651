package profile_test

import (
	"testing"
	"time"

	"github.com/gsdtool/gsdtool/profile"
)

// cycles calls each with one Data_Exchange of each dialect's longest module, on
// a turning shaft.
func cycles(tb testing.TB, each func(name string, cycle func() profile.DiagStatus)) {
	tb.Helper()
	for _, c := range []struct {
		name, cfg string
		prm       []byte
	}{
		{"generic", "F1", prm(0x0A, 3600, 36000)},
		{"sick-atm60", "F3", prm(0x0E, 3600, 28800)},
		{"hengstler-acuro", "F3", prm(0x0A, 3600, 36000)},
		{"kuebler-7068", "F1 D1", prm(0x8A, 3, 400)},
		{"ifm-rm30", "F1 D0", ifmPrm{units: 3600, cmr: 36000}.bytes()},
	} {
		r := start(tb, device(tb, c.name), c.prm, c.cfg)
		r.SetSpeed(1500)
		in, out := make([]byte, 0, 8), make([]byte, r.Layout().OutputLen)
		each(c.name, func() profile.DiagStatus {
			r.Advance(31 * time.Microsecond)
			r.SetOutputs(out)
			r.AppendInputs(in)
			return r.DiagStatus()
		})
	}
}

func TestExchangeAllocatesNothing(t *testing.T) {
	cycles(t, func(name string, cycle func() profile.DiagStatus) {
		same(t, name, testing.AllocsPerRun(5000, func() { cycle() }), 0)
	})
}

func BenchmarkExchange(b *testing.B) {
	cycles(b, func(name string, cycle func() profile.DiagStatus) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				cycle()
			}
		})
	})
}

func BenchmarkPredict(b *testing.B) {
	d, userPrm := device(b, "sick-atm60"), prm(0x0E, 3600, 36000)
	for b.Loop() {
		predict(b, d, userPrm, "F1", false)
	}
}
