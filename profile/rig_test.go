package profile_test

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/profile"
)

// Test names carry the section of the manual that gives their expected values.

func device(tb testing.TB, name string) profile.Description {
	tb.Helper()
	d, ok := gsd.Description(name)
	if !ok {
		tb.Fatalf("no device %s", name)
	}
	return d
}

func variant(tb testing.TB, name string, steps, revs uint32) profile.Description {
	tb.Helper()
	d, err := device(tb, name).WithResolution(steps, revs)
	must(tb, err)
	return d
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func same[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		tb.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func failsWith(tb testing.TB, err error, text string) {
	tb.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		tb.Errorf("error = %v, want one with %q", err, text)
	}
}

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func spaced(b []byte) string { return fmt.Sprintf("% X", b) }

// prm returns class 2 User_Prm_Data with the given octet 9.
func prm(octet9 byte, cpr, cmr uint32) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32([]byte{0, octet9}, cpr), cmr)
}

// rig is an encoder in data exchange.
type rig struct {
	*profile.Encoder
	tb       testing.TB
	prm, cfg []byte
}

func start(tb testing.TB, d profile.Description, userPrm []byte, cfg string) *rig {
	tb.Helper()
	e, err := profile.New(d)
	must(tb, err)
	r := &rig{e, tb, userPrm, unhex(cfg)}
	r.configure(userPrm)
	return r
}

func (r *rig) configure(userPrm []byte) {
	r.tb.Helper()
	r.prm = userPrm
	must(r.tb, r.SetPrm(userPrm))
	must(r.tb, r.ChkCfg(r.cfg))
}

func (r *rig) restart() {
	r.tb.Helper()
	r.PowerCycle()
	r.configure(r.prm)
}

// exchange sends outputs and checks the inputs.
func (r *rig) exchange(out, want string) {
	r.tb.Helper()
	r.SetOutputs(unhex(out))
	same(r.tb, "inputs after outputs "+out, spaced(r.AppendInputs(nil)), want)
}

func (r *rig) input(role profile.Role) int64 {
	r.tb.Helper()
	f, found := r.Layout().Input(role)
	v, ok := f.Value(r.AppendInputs(nil))
	if !found || !ok {
		r.tb.Fatalf("the inputs have no %s", role)
	}
	return v
}

func (r *rig) at(physical int64) int64 {
	r.tb.Helper()
	r.SetShaft(physical)
	return r.input(profile.RolePosition)
}

func (r *rig) wantAt(physical, want int64) {
	r.tb.Helper()
	same(r.tb, fmt.Sprint("position at step ", physical), r.at(physical), want)
}

// preset does the whole handshake.
func (r *rig) preset(value int64) {
	l := r.Layout()
	out := make([]byte, l.OutputLen)
	field, _ := l.Output(profile.RolePresetValue)
	control, _ := l.Output(profile.RolePresetControl)
	field.Put(out, value)
	for _, bit := range []int64{1, 0} {
		control.Put(out, bit)
		r.SetOutputs(out)
	}
}

// wantDiag checks the diagnosis from an octet on.
func (r *rig) wantDiag(octet int, want string) {
	r.tb.Helper()
	got := r.AppendDiag(nil)[octet-7:]
	same(r.tb, fmt.Sprint("diagnosis from octet ", octet), spaced(got[:min(len(got), len(unhex(want)))]), want)
}

// wantStatus checks the status, given as the words ext, static and changed.
func (r *rig) wantStatus(want string) {
	r.tb.Helper()
	has := func(word string) bool { return slices.Contains(strings.Fields(want), word) }
	same(r.tb, "status", r.DiagStatus(), profile.DiagStatus{Ext: has("ext"), Static: has("static"), Changed: has("changed")})
}

// wantRefusal checks that the start-up fails at a place such as "Set_Prm 10".
func wantRefusal(tb testing.TB, d profile.Description, userPrm []byte, cfg, want string) {
	tb.Helper()
	e, err := profile.New(d)
	must(tb, err)
	if err = e.SetPrm(userPrm); err == nil {
		err = e.ChkCfg(unhex(cfg))
	}
	refusal, ok := errors.AsType[*profile.Refusal](err)
	if !ok {
		tb.Errorf("% X with %s: error = %v, want a refusal", userPrm, cfg, err)
		return
	}
	same(tb, refusal.Error(), fmt.Sprint(refusal.Service, " ", refusal.Octet), want)
	same(tb, "inputs after a refusal", len(e.AppendInputs(nil)), 0)
}

func predict(tb testing.TB, d profile.Description, userPrm []byte, cfg string, endless bool) profile.Prediction {
	tb.Helper()
	p, err := profile.Predict(d, userPrm, unhex(cfg), endless)
	must(tb, err)
	return p
}
