package master_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gsdtool/gsdtool/dp"
	"github.com/gsdtool/gsdtool/dp/fdl"
	"github.com/gsdtool/gsdtool/dp/master"
	"github.com/gsdtool/gsdtool/dp/slave"
)

func sameLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("got:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// The four requests to the slave are those of a real start-up of a Festo CPV.
func TestStartUpByteForByte(t *testing.T) {
	b := newBench(t, master.Config{})
	s := b.plug(8, "21")
	s.config.Prm = hex("B8 1E 01 00 0A 35 01 00 00 00 82 00 00 00")
	b.manage(s)
	var sent []string
	var first time.Duration
	b.onRequest = func(frame []byte) {
		if first == 0 {
			first = b.now
		}
		sent = append(sent, fmt.Sprintf("% X", frame))
		b.toSlaves(frame)
	}
	b.must(b.Start(t.Context()))
	const token = "DC 02 02"
	sameLines(t, sent, token, token, "68 07 07 68 FF 82 46 3A 3E 00 00 3F 16",
		"68 05 05 68 88 82 6D 3C 3E F1 16", token,
		"68 13 13 68 88 82 5D 3D 3E B8 1E 01 00 0A 35 01 00 00 00 82 00 00 00 7B 16", token,
		"68 06 06 68 88 82 7D 3E 3E 21 24 16", token,
		"68 05 05 68 88 82 5D 3C 3E E1 16", token,
		"68 05 05 68 08 02 7D 00 00 87 16", token)
	if want := b.bits((6+2*2)*300 + 33); first != want {
		t.Errorf("the first token ended at %v, want %v", first, want)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		want    error
		text    string
		prepare func(*bench, *station)
	}{
		{master.ErrPrmFault, "is 0x0A35, but Set_Prm has 0x0A36", func(_ *bench, s *station) { s.config.Prm[5]++ }},
		{master.ErrCfgFault, "slave 8 refused the configuration", func(_ *bench, s *station) { s.config.Cfg = hex("30") }},
		{master.ErrNotSupported, "Not_Supported", func(_ *bench, s *station) { s.config.Prm[0]++ }},
		{master.ErrNoService, "Set_Ext_Prm with RS", func(_ *bench, s *station) { s.config.ExtPrm = hex("01") }},
		{master.ErrNoAnswer, "slave 9 does not answer", func(_ *bench, s *station) { s.config.Address = 9 }},
		{master.ErrNotReady, "not ready", func(_ *bench, s *station) { s.Report.NotReady = true }},
		{master.ErrNoValidData, "Stat_Diag", func(_ *bench, s *station) { s.Report.Static = true }},
		{master.ErrLocked, "master 1 must release it", func(_ *bench, s *station) {
			s.remote.Handle(0, &fdl.Frame{Dst: 8, Src: 1, FC: fdl.SRDHigh, HasDSAP: true, DSAP: dp.SAPSetPrm, Data: s.config.Prm})
		}},
	} {
		var events []error
		b := newBench(t, master.Config{StartTimeout: 20 * time.Millisecond, OnEvent: func(e master.Event) {
			if e.Err != nil {
				events = append(events, e.Err)
			}
		}})
		bad, good := b.plug(8, "31"), b.manage(b.plug(5, "31"))
		c.prepare(b, bad)
		b.manage(bad)
		err := b.Start(t.Context())
		if _, typed := errors.AsType[*master.SlaveError](err); !typed || !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("got %v, want %v and %q", err, c.want, c.text)
		}
		b.cycles(50)
		b.expect(good, "05 11", "00 00")
		b.expect(bad, "", "")
		if len(events) != 1 {
			t.Errorf("%v: reported as %v", c.want, events)
		}
	}
}

func TestDiagnosis(t *testing.T) {
	b, s := started(t, master.Config{})
	requests, before := b.record(), s.DiagCount()
	s.Report.Fault, s.Ext = true, hex("02 77")
	b.cycles(2)
	b.expect(s, "08 11", "00 00")
	sameLines(t, *requests, "2 > 8 Data_Exchange (SRD high, FCB 0): 00 00", "2 > 8 Slave_Diag (SRD high, FCB 1)",
		"2 > 8 Data_Exchange (SRD high, FCB 0): 00 00")
	if d := s.Diag(); d.Flags&dp.DiagExt == 0 || string(d.Ext) != "\x02\x77" || s.DiagCount() != before+1 {
		t.Errorf("diagnosis %+v, the %dth", d, s.DiagCount())
	}

	s.Report.Static = true
	b.cycles(1)
	b.expect(s, "", "00 00")
	applied := s.Applied
	if b.cycles(5); s.Applied != applied {
		t.Error("data was exchanged during Stat_Diag")
	}
	s.Report = slave.Status{}
	b.cycles(2)
	b.expect(s, "08 11", "00 00")
}

func TestOneWaySlaves(t *testing.T) {
	b := newBench(t, master.Config{})
	sensor, valve := b.manage(b.plug(5, "11")), b.manage(b.plug(6, "20"))
	b.must(valve.Slave.SetOutputs(hex("5A")))
	b.must(b.Start(t.Context()))
	valve.Report.Fault = true
	b.cycles(1)
	b.expect(sensor, "05 11", "")
	if _, ok := valve.Inputs(); !ok || valve.Diag().Flags&dp.DiagExt == 0 || string(valve.Out) != "\x5A" {
		t.Errorf("the valve has % X, %v, %v", valve.Out, valve.Diag().Flags, valve.Err())
	}
}

func TestRepeatsThenGivesUp(t *testing.T) {
	b, s := started(t, master.Config{})
	requests := b.record()
	b.onReply = func(time.Duration, []byte) {}
	b.cycles(3)
	const exchange, find = "2 > 8 Data_Exchange (SRD high, FCB 0): 00 00", "2 > 8 Slave_Diag (SRD high, first)"
	sameLines(t, *requests, exchange, exchange, find, find)
	if s.State() != master.Offline || s.Diag().Flags != dp.DiagNonExistent || s.Applied != 2 {
		t.Errorf("%v, %v, %d exchanges executed", s.State(), s.Diag().Flags, s.Applied)
	}
	b.onReply = nil
	b.cycles(5)
	b.expect(s, "08 11", "00 00")
}

func TestUnfitRepliesAreNoInputs(t *testing.T) {
	for name, reply := range map[string]fdl.Frame{
		"another slave's":   {Dst: 2, Src: 9, FC: fdl.DL, Data: hex("EE EE")},
		"another master's":  {Dst: 1, Src: 8, FC: fdl.DL, Data: hex("EE EE")},
		"another service's": {Dst: 2, Src: 8, FC: fdl.DL, HasDSAP: true, DSAP: 62, HasSSAP: true, SSAP: 59, Data: hex("EE EE")},
		"too short":         {Dst: 2, Src: 8, FC: fdl.DL, Data: hex("EE")},
		"too long":          {Dst: 2, Src: 8, FC: fdl.DL, Data: hex("EE EE EE")},
		"an error's":        {Dst: 2, Src: 8, FC: fdl.UE, Data: hex("EE EE")},
		"SC":                {Kind: fdl.SC},
	} {
		t.Run(name, func(t *testing.T) {
			b, s := started(t, master.Config{})
			raw, _ := reply.AppendBinary(nil)
			b.onReply = func(at time.Duration, _ []byte) { b.toMaster(at, raw) }
			b.cycles(1)
			b.expect(s, "", "00 00")
			b.onReply = nil
			b.cycles(5)
			b.expect(s, "08 11", "00 00")
		})
	}
}

func TestModes(t *testing.T) {
	b := newBench(t, master.Config{})
	plain, failSafe := b.manage(b.plug(8, "31")), b.plug(9, "31")
	failSafe.config.FailSafe = true
	b.manage(failSafe)
	b.must(errors.Join(plain.Slave.SetOutputs(hex("01 02")), b.SetMode(master.Clear), b.Start(t.Context())))
	b.expect(plain, "08 11", "")
	b.must(errors.Join(b.SetMode(master.Operate), b.Cycle()))
	b.expect(plain, "08 11", "01 02")

	requests := b.record()
	b.must(errors.Join(b.SetMode(master.Clear), b.Control(dp.Unsync, 1), b.Cycle(), b.SetMode(master.Stop), b.Cycle()))
	sameLines(t, *requests, "2 > 127 Global_Control (SDN high): 02 00", "2 > 127 Global_Control (SDN high): 12 01",
		"2 > 8 Data_Exchange (SRD high, FCB 1): 00 00", "2 > 9 Data_Exchange (SRD high, FCB 1)",
		"2 > 127 Global_Control (SDN high): 02 00")
	b.expect(plain, "", "")

	b.must(errors.Join(b.SetMode(master.Operate), b.Start(t.Context())))
	b.expect(plain, "08 11", "01 02")
	b.must(errors.Join(b.Release(), b.Cycle(), b.Cycle(), b.Cycle()))
	if b.expect(plain, "", ""); plain.remote.State() != slave.WaitPrm || plain.State() != master.Released {
		t.Errorf("after Release: %v, %v", plain.remote.State(), plain.State())
	}
	b.must(b.Start(t.Context()))
	b.onReply = func(time.Duration, []byte) {}
	if err := b.Release(); !errors.Is(err, master.ErrNoAnswer) {
		t.Errorf("an unacknowledged release: %v", err)
	}
}

func TestAutoClear(t *testing.T) {
	var cleared master.Event
	b, s := started(t, master.Config{AutoClear: 10 * time.Millisecond, OnEvent: func(e master.Event) {
		if e.AutoClear {
			cleared = e
		}
	}})
	other := b.manage(b.plug(9, "31"))
	b.cycles(100)
	b.expect(s, "08 11", "00 00")
	other.Report.Static = true
	start := b.now
	b.cycles(100)
	if after := (cleared.Time - start).Round(time.Millisecond); cleared.Slave != other.Slave || after != 10*time.Millisecond {
		t.Fatalf("auto-clear by %v after %v", cleared.Slave, after)
	}
	other.Report.Static = false
	b.cycles(10)
	if b.expect(s, "08 11", ""); b.Mode() != master.Clear {
		t.Errorf("mode %v", b.Mode())
	}
}

func TestSyncAndFreeze(t *testing.T) {
	b, s := started(t, master.Config{})
	b.must(errors.Join(b.Control(dp.Sync|dp.Freeze, 1), s.Slave.SetOutputs(hex("01 02"))))
	s.In = hex("22 22")
	b.cycles(1)
	b.expect(s, "08 11", "00 00")
	b.must(errors.Join(b.Control(dp.Sync|dp.Freeze, 0), b.Cycle()))
	b.expect(s, "22 22", "01 02")

	// A new master must not take the frozen inputs for live ones.
	s.In = hex("33 33")
	b.newMaster()
	b.manage(s)
	b.must(b.Start(t.Context()))
	b.expect(s, "33 33", "00 00")

	plain := b.plug(9, "31")
	plain.config.Prm = hex("88 1E 01 00 0A35 02")
	b.manage(plain)
	if b.Control(dp.Freeze, 0) == nil || b.Control(dp.Sync, 2) == nil || b.Control(dp.ClearData, 0) == nil || b.Control(dp.Sync, 1) != nil {
		t.Error("Control must refuse just what would make a slave drop out")
	}
}

func TestMinInterval(t *testing.T) {
	var polls []time.Duration
	b := newBench(t, master.Config{Trace: func(now time.Duration, sent bool, f *fdl.Frame) {
		if sent && f.Dst == 8 {
			polls = append(polls, now)
		}
	}})
	s := b.plug(8, "31")
	s.config.MinInterval = 2 * time.Millisecond
	b.manage(s)
	for range 10 {
		s.Report.Changes++
		b.cycles(1)
	}
	for i := 1; i < 10; i++ {
		if gap := polls[i] - polls[i-1]; gap != 2*time.Millisecond {
			t.Errorf("poll %d came after %v", i, gap)
		}
	}
}

// 20 x (242 + 11 + 37) bits, 70 for the token and 366 for the status request.
func TestCycleTime(t *testing.T) {
	b := newBench(t, master.Config{HighestAddress: 125})
	for address := range byte(20) {
		b.manage(b.plug(3+address, "31"))
	}
	b.must(b.Start(t.Context()))
	start := b.now
	b.cycles(1)
	if got, want := (b.now - start).Round(time.Microsecond), b.bits(6236).Round(time.Microsecond); got != want {
		t.Errorf("a cycle takes %v, want %v", got, want)
	}
}

func TestOtherMaster(t *testing.T) {
	for frames, want := range map[string]int{
		"DC 01 01 DC 01 01":                1,
		"10 08 07 49 58 16":                7,
		"68 05 05 68 89 82 6D 3C 3E F2 16": 2, // with our own address
	} {
		for _, running := range []bool{false, true} {
			b := newBench(t, master.Config{})
			s := b.manage(b.plug(8, "31"))
			if running {
				b.must(b.Start(t.Context()))
			}
			requests := b.record()
			b.toMaster(b.now, hex(frames))
			err := errors.Join(b.Cycle(), b.Release())
			_, valid := s.Inputs()
			if other, ok := errors.AsType[*master.OtherMasterError](err); !ok || other.Address != want || valid || len(*requests) > 0 {
				t.Errorf("%s: %v, valid %v, after sending %q", frames, err, valid, *requests)
			}
		}
	}
}

func TestBusyLine(t *testing.T) {
	b := newBench(t, master.Config{})
	for i := range 2000 {
		b.toMaster(time.Duration(i)*time.Millisecond, hex("55"))
	}
	if other, ok := errors.AsType[*master.OtherMasterError](b.Cycle()); !ok || other.Address != -1 {
		t.Errorf("got %v", other)
	}
}

func TestWaitingMasterIsFound(t *testing.T) {
	b, _ := started(t, master.Config{HighestAddress: 1})
	b.onRequest = func(frame []byte) {
		if b.toSlaves(frame); string(frame) == string(hex("10 01 02 49 4C 16")) {
			b.toMaster(b.now, hex("10 02 01 20 23 16"))
		}
	}
	if other, ok := errors.AsType[*master.OtherMasterError](errors.Join(b.Cycle(), b.Cycle())); !ok || other.Address != 1 {
		t.Errorf("got %v", other)
	}
}

func TestEchoingAdapter(t *testing.T) {
	b := newBench(t, master.Config{})
	s := b.manage(b.plug(8, "31"))
	b.onRequest = func(frame []byte) {
		b.toMaster(b.now, slices.Clone(frame))
		b.toSlaves(frame)
	}
	b.must(b.Start(t.Context()))
	b.cycles(50)
	if b.expect(s, "08 11", "00 00"); s.Applied != 51 {
		t.Errorf("%d exchanges", s.Applied)
	}
}

func TestEndOfLineOrContext(t *testing.T) {
	b, s := started(t, master.Config{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := b.Start(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("Start: %v", err)
	}
	b.err = io.EOF
	if err := b.Cycle(); !errors.Is(err, io.EOF) || !errors.Is(s.Err(), io.EOF) {
		t.Errorf("Cycle: %v", err)
	}
	b.expect(s, "", "00 00")
}

func TestBadSettings(t *testing.T) {
	b, s := started(t, master.Config{})
	prm, cfg := s.config.Prm, s.config.Cfg
	for want, c := range map[string]master.SlaveConfig{
		"two slaves":        s.config,
		"master's own":      {Address: 2, Prm: prm, Cfg: cfg},
		"outside 0..126":    {Address: 127, Prm: prm, Cfg: cfg},
		"7 to 244 octets":   {Cfg: cfg},
		"needs Lock_Req":    {Prm: make([]byte, 7), Cfg: cfg},
		"1 to 244 octets":   {Prm: prm},
		"needs 2 more":      {Prm: prm, Cfg: hex("C0")},
		"holds at most 244": {Prm: prm, Cfg: hex("40 FF 40 FF")},
		"Set_Ext_Prm":       {Prm: prm, Cfg: cfg, ExtPrm: make([]byte, 245)},
	} {
		if _, err := b.Add(c); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := master.New(b, master.Config{Address: 126}); err == nil || s.Slave.SetOutputs(hex("01")) == nil {
		t.Error("took a bad address or output length")
	}
}
