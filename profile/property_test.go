package profile_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/gsdtool/gsdtool/profile"
)

// scenario is a random encoder with parameters that it accepts.
type scenario struct {
	*rig
	rng  *rand.Rand
	size int64 // the physical range
	p    profile.Prediction
}

func (s scenario) String() string { return fmt.Sprintf("% X on %+v", s.prm, s.p.Used) }

// upTo favours small numbers, powers of two and the limit itself.
func upTo(rng *rand.Rand, most uint64) uint32 {
	most = min(most, math.MaxUint32)
	switch rng.IntN(4) {
	case 0:
		return uint32(min(1<<rng.IntN(33), most))
	case 1:
		return uint32(1 + rng.Uint64N(min(most, 50)))
	}
	return uint32(1 + rng.Uint64N(most))
}

// scenarios runs check on every kind of rotary scaling.
func scenarios(t *testing.T, check func(s scenario)) {
	t.Helper()
	rng := rand.New(rand.NewPCG(3, 62))
	names := []string{"generic", "sick-atm60", "sick-atm90", "hengstler-acuro", "kuebler-7068", "ifm-rm30"}
	for i := range 1500 {
		name := names[i%len(names)]
		steps, revs := uint32(1)<<rng.IntN(13), uint32(1)<<rng.IntN(13)
		if rng.IntN(4) == 0 {
			steps, revs = upTo(rng, 4096), upTo(rng, 4096)
		}
		size := uint64(steps) * uint64(revs)
		ccw, cpr := byte(rng.IntN(2)), upTo(rng, uint64(steps))
		userPrm := prm(0x0E|ccw, cpr, upTo(rng, size))
		switch other := rng.IntN(2) == 0; {
		case name == "ifm-rm30" && other:
			physical := upTo(rng, 2*size)
			userPrm = ifmPrm{ccw: ccw, units: upTo(rng, uint64(physical)), octet26: 0x82, physical: physical}.bytes()
		case name == "kuebler-7068" && other:
			ndr := upTo(rng, uint64(revs))
			userPrm = prm(0x8A|ccw, ndr, upTo(rng, uint64(ndr)*uint64(steps)))
		case name == "ifm-rm30" || other:
			userPrm = prm(0x0E|ccw, cpr, cpr*upTo(rng, uint64(revs)))
		}
		d := variant(t, name, steps, revs)
		check(scenario{start(t, d, userPrm, "F1"), rng, int64(size), predict(t, d, userPrm, "F1", false)})
		if t.Failed() {
			t.Fatalf("case %d: %s %d x %d, % X", i, name, steps, revs, userPrm)
		}
	}
}

// rise returns by how much the position rises over one step in the direction of
// counting, between physical and the next step clockwise. The encoder is switched
// on anew at each, so that it reads absolutely.
func (s scenario) rise(physical int64) (from, by int64) {
	var at [2]int64
	for i := range at {
		s.SetShaft(physical + int64(i))
		s.restart()
		at[i] = s.input(profile.RolePosition)
	}
	if s.p.Used.CCW {
		at[0], at[1] = at[1], at[0]
	}
	cmr := int64(s.p.Used.CMR)
	return at[0], (at[1] - at[0] + cmr) % cmr
}

func TestPropertyPositionIsBelowCMR(t *testing.T) {
	scenarios(t, func(s scenario) {
		for range 20 {
			if got := s.at(s.rng.Int64N(6*s.size) - 3*s.size); got >= int64(s.p.Used.CMR) {
				t.Errorf("position %d: %v", got, s)
			}
			s.preset(s.rng.Int64N(2 * int64(s.p.Used.CMR)))
		}
	})
}

func TestPropertyOneCountPerStepAtMost(t *testing.T) {
	scenarios(t, func(s scenario) {
		s.SetShaft(s.rng.Int64N(s.size))
		s.preset(s.rng.Int64N(int64(s.p.Presets)))
		for i := 0; i < 8 && s.size > 1; i++ {
			if from, by := s.rise(s.rng.Int64N(s.size - 1)); by > 1 {
				t.Errorf("rises by %d from %d: %v", by, from, s)
			}
		}
	})
}

func TestPropertyWrapsCleanlyExactlyWithoutAJump(t *testing.T) {
	var jumps, clean int
	scenarios(t, func(s scenario) {
		from, by := s.rise(s.size - 1)
		if wraps := by == 1 || s.p.Used.CMR == 1; wraps != (s.p.Jump == nil) {
			t.Errorf("rises by %d from %d, but the jump is %+v: %v", by, from, s.p.Jump, s)
		}
		if s.p.Jump == nil {
			clean++
			return
		}
		jumps++
		same(t, "from", s.p.Jump.From, uint64(from))
		for _, cmr := range []uint64{s.p.CMRBelow, s.p.CMRAbove} {
			if cmr != 0 {
				s.prm = prm(s.prm[1], uint32(s.p.Used.CPR), uint32(cmr))
				from, _ := s.rise(s.size - 1)
				same(t, "last position with the suggested range", uint64(from), cmr-1)
			}
		}
	})
	if jumps < 300 || clean < 300 {
		t.Errorf("%d cases jump and %d do not, which is too one-sided", jumps, clean)
	}
}

func TestPropertyPresetReadsBack(t *testing.T) {
	scenarios(t, func(s scenario) {
		physical, value := s.rng.Int64N(s.size), s.rng.Int64N(int64(s.p.Presets))
		s.SetShaft(physical)
		s.preset(value)
		s.wantAt(physical, value)
		s.restart()
		s.wantAt(physical, value)
	})
}

func TestPropertyPlanGivesWhatWasAsked(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 5))
	for name, present := range map[string][]byte{"kuebler-7068": prm(0, 8192, 1<<25), "ifm-rm30": ifmPrm{units: 4096, cmr: 1 << 24}.bytes()} {
		d := device(t, name)
		for range 300 {
			revs := uint64(upTo(rng, 4096))
			r := profile.Request{CCW: rng.IntN(2) == 0, Ratio: ratio(uint64(upTo(rng, revs*4096)), revs)}
			used := start(t, d, planned(t, d, r, present), "F1").Scaling()
			if got := used.Ratio(); got.Counts*r.Ratio.Revs != r.Ratio.Counts*got.Revs || used.CCW != r.CCW {
				t.Fatalf("%s: asked for %+v, got %+v", name, r, used)
			}
		}
	}
}

// exact returns floor(steps x counts / per) modulo cmr.
func exact(steps int64, counts, per, cmr uint64) int64 {
	n := big.NewInt(steps)
	n.Mul(n, new(big.Int).SetUint64(counts))
	n.Div(n, new(big.Int).SetUint64(per))
	return n.Mod(n, new(big.Int).SetUint64(cmr)).Int64()
}

func TestPropertyExactAt32Bits(t *testing.T) {
	const size = 1 << 32
	rng := rand.New(rand.NewPCG(3, 32))
	for i := range 600 {
		revs := uint32(2) << rng.IntN(16)
		steps := uint32(size / uint64(revs))
		units, cmr := steps-upTo(rng, uint64(steps))+1, math.MaxUint32-upTo(rng, size)+1
		octet9, counts, per := byte(0x0A), uint64(units), uint64(steps)
		if i%2 == 0 { // Kübler's alternative scaling has the largest factors.
			octet9, units, counts, per = 0x8A, revs, uint64(cmr), size
		}
		r := start(t, variant(t, "kuebler-7068", steps, revs), prm(octet9, units, cmr), "F1")
		for _, physical := range []int64{0, size - 1, rng.Int64N(size), -1, size, rng.Int64N(1 << 62), -rng.Int64N(1 << 62)} {
			r.wantAt(physical, exact(physical&(size-1), counts, per, uint64(cmr)))
			same(t, "endless position", int64(r.Scaling().EndlessPosition(physical)), exact(physical, counts, per, uint64(cmr)))
		}
	}
}
