package sim_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gsdtool/gsdtool/dp"
	"github.com/gsdtool/gsdtool/dp/master"
	"github.com/gsdtool/gsdtool/dp/slave"
	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/internal/reference"
	"github.com/gsdtool/gsdtool/internal/text/typed"
	"github.com/gsdtool/gsdtool/model"
	"github.com/gsdtool/gsdtool/prmbuild"
	"github.com/gsdtool/gsdtool/profile"
	"github.com/gsdtool/gsdtool/sim"
)

// modular has too many configurations to try each at Set_Prm.
const modular = `#Profibus_DP
Ident_Number = 0x1234
Modular_Station = 1
Max_Module = 8
Max_Input_Len = 8
Max_User_Prm_Data_Len = 9
Set_Slave_Add_supp = 1
ExtUserPrmData = 1 "Filter"
Unsigned8 1 0-3
EndExtUserPrmData
Ext_User_Prm_Data_Ref(0) = 1
Module = "DO" 0x20
EndModule
Module = "AI" 0x51
Ext_Module_Prm_Data_Len = 2
Ext_User_Prm_Data_Ref(1) = 1
EndModule
`

func load(name string) *model.Device {
	if name == "modular" {
		return must(gsd.Read("modular.gsd", strings.NewReader(modular)))
	}
	if original, ok := strings.CutPrefix(name, "copy of "); ok {
		source, _ := gsd.Source(original)
		return must(gsd.Read("copy.gsd", strings.NewReader(string(source))))
	}
	return must(gsd.Load(name))
}

// bench is a device at address 5, and its master.
type bench struct {
	*testing.T
	bus    *sim.Bus
	device *sim.Device
	ident  uint16
	master *master.Master
	slave  *master.Slave
}

func newBench(t *testing.T, name string, config sim.Config) *bench {
	t.Helper()
	device := load(name)
	config.Address = 5
	b := &bench{T: t, bus: must(sim.NewBus(1_500_000)), ident: device.Ident | config.Ident}
	b.device, b.master = must(b.bus.Add(device, config)), must(b.bus.NewMaster(master.Config{Address: 2}))
	return b
}

// start runs a new master with User_Prm_Data and Chk_Cfg in hex.
func (b *bench) start(user, cfg string) error {
	prm := must(typed.Hex(fmt.Sprintf("88 1E 01 0B %04X 00 %s", b.ident, user)))
	b.master = must(b.bus.NewMaster(master.Config{Address: 2}))
	b.slave = must(b.master.Add(master.SlaveConfig{Address: 5, Prm: prm, Cfg: must(typed.Hex(cfg))}))
	return b.master.Start(b.Context())
}

func (b *bench) check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b *bench) expect(position uint32) {
	b.Helper()
	b.check(b.master.Cycle())
	if in, ok := b.slave.Inputs(); !ok || binary.BigEndian.Uint32(in) != position {
		b.Fatalf("inputs % X (%v), want position %d", in, b.slave.Err(), position)
	}
}

const scaled3600 = "00 0A 00 00 0E 10 00 00 70 80"

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ device, user, cfg, want string }{
		{"modular", "01 00 01", "20 51", ""},
		{"modular", "04", "20", "Set_Prm refused (Prm_Fault): in octet 8"},
		{"modular", "", "20", "Set_Prm refused (Prm_Fault): octet 8 is missing"},
		{"modular", "01 00", "20", "Set_Prm refused (Prm_Fault): from octet 9 on"},
		{"modular", "01 0001 0001 0001 0001 0001", "51", "Set_Prm refused (Prm_Fault): from octet 17 on"},
		{"modular", "01 00 04", "20 51", "Chk_Cfg refused (Prm_Fault): in octet 10"},
		{"modular", "01", "20 51", "Chk_Cfg refused (Prm_Fault): User_Prm_Data has 1 byte"},
		{"modular", "01", "20 21", "Chk_Cfg refused (Cfg_Fault): no module has the identifiers from Chk_Cfg octet 2"},
		{"modular", "01 0001 0001 0001", "51 51 51", "Chk_Cfg refused (Cfg_Fault): 12 bytes of input"},
		{"modular", "01", "20 20 20 20 20 20 20 20 20", "Chk_Cfg refused (Cfg_Fault): 9 modules"},
		{"generic", scaled3600 + " 00 00 00 00 00 00 00 00", "F1", ""},
		{"copy of generic", scaled3600 + " 00 00 00 00 00 00 00 00", "F1", ""},
		{"generic", "00 00", "F1", ""},
		{"generic", "00 00 00 00 00 00 00 00 00 00", "D1", ""},
		{"generic", "00 0A 00 00 20 01 00 00 70 80", "F1", "Set_Prm refused (Prm_Fault): Set_Prm octets 10-13"},
		{"copy of generic", "00 0A 00 00 20 01 00 00 70 80", "F1", ""}, // 8192 steps are only assumed
		{"copy of generic", "00 0A 00 00 00 00 00 00 70 80", "F1", "Set_Prm refused (Prm_Fault): in octet 10"},
		{"generic", scaled3600, "F3", "Chk_Cfg refused (Cfg_Fault)"},
		{"generic", scaled3600, "F1 D0", "Chk_Cfg refused (Cfg_Fault)"},
		{"kuebler-7068", scaled3600, "F1 D0", ""},
		{"kuebler-7068", scaled3600, "D0", ""},
		{"sick-atm60", "00 0E", "F1", "Set_Prm refused (Prm_Fault): Set_Prm octets 10-17"},
		{"hengstler-acuro", "00 00", "D3", "Chk_Cfg refused (Cfg_Fault)"},
	} {
		var refusal string
		b := newBench(t, c.device, sim.Config{OnEvent: func(e slave.Event) {
			if e.Fault != 0 {
				refusal = e.String()
			}
		}})
		err := b.start(c.user, c.cfg)
		if (err == nil) != (c.want == "") || (err == nil) != (b.device.Refusal() == nil) || !strings.Contains(refusal, c.want) {
			t.Errorf("%+v: the master says %v, the device %q", c, err, refusal)
		}
	}
}

func TestFixedModules(t *testing.T) {
	b := newBench(t, "sick-atm60", sim.Config{Modules: must(prmbuild.ChooseModules(load("sick-atm60"), []string{"IO_08"}))})
	if cfg := must(b.master.ReadCfg(5)); !slices.Equal(cfg, []byte{0xF3}) {
		t.Errorf("Get_Cfg gives % X", cfg)
	}
	if err := b.start(scaled3600, "F1"); !errors.Is(err, master.ErrCfgFault) {
		t.Errorf("another module: %v", err)
	}
	b.check(b.start(scaled3600, "F3"))

	two := load("generic").Modules[:2]
	if _, err := sim.NewDevice(load("generic"), sim.Config{Modules: two}); err == nil {
		t.Error("an encoder took two position modules")
	}
}

func TestRestartedMaster(t *testing.T) {
	b := newBench(t, "generic", sim.Config{Ident: 0x4711})
	b.device.Encoder().SetShaft(4096)
	b.check(b.start(scaled3600, "F1"))
	b.expect(1800)
	b.check(b.start("00 0A 00 00 00 64 00 00 70 80", "F1"))
	b.expect(50)

	// These parameters do not suit the old modules, whose inputs must stop at once.
	var states []slave.State
	b = newBench(t, "modular", sim.Config{OnEvent: func(e slave.Event) { states = append(states, e.To) }})
	b.check(b.start("01", "20"))
	b.check(b.start("01 00 01", "51"))
	if want := []slave.State{slave.WaitCfg, slave.DataExchange, slave.WaitCfg, slave.DataExchange}; !slices.Equal(states, want) {
		t.Errorf("states %v, want %v", states, want)
	}
	b.check(b.device.SetInputs([]byte{0, 1}))
	b.expect(1 << 16)
}

func TestTimeTurnsTheShaft(t *testing.T) {
	b := newBench(t, "generic", sim.Config{})
	b.check(b.start(scaled3600, "F1"))
	b.device.Encoder().SetSpeed(60)
	b.bus.Advance(250 * time.Millisecond)
	b.device.Encoder().SetSpeed(0)
	b.expect(900)
}

func TestFaultsAreFlagged(t *testing.T) {
	b := newBench(t, "generic", sim.Config{})
	b.check(b.start(scaled3600, "F1"))
	encoder := b.device.Encoder()
	warnings := func() []profile.Fault {
		b.expect(0)
		diag, _ := profile.ParseDiagnosis(b.slave.Diag().Ext)
		return diag.Warnings
	}
	b.check(encoder.Raise(profile.Temperature))
	warnings()
	b.check(encoder.Raise(profile.Battery)) // Ext_Diag is set already.
	if got := warnings(); !slices.Equal(got, []profile.Fault{profile.Temperature, profile.Battery}) {
		t.Errorf("warnings %v", got)
	}
	reads := b.slave.DiagCount()
	if warnings(); b.slave.DiagCount() != reads {
		t.Error("a diagnosis was flagged without a change")
	}

	b.check(encoder.Raise(profile.PositionError))
	b.check(b.master.Cycle())
	if _, ok := b.slave.Inputs(); ok || !errors.Is(b.slave.Err(), master.ErrNoValidData) {
		t.Errorf("during an alarm: %v", b.slave.Err())
	}
}

func TestStoredAddress(t *testing.T) {
	for _, name := range []string{"generic", "modular", "hengstler-acuro"} {
		b := newBench(t, name, sim.Config{})
		b.check(b.master.SetAddress(5, dp.SlaveAdd{Address: 9, Ident: b.ident}))
		b.device.PowerCycle()
		memory := b.device.Memory()
		same := must(sim.NewDevice(load(name), sim.Config{Address: 5, Memory: &memory}))
		moved := must(sim.NewDevice(load(name), sim.Config{Address: 7, Memory: &memory}))
		if got := []byte{b.device.Slave().Address(), same.Slave().Address(), moved.Slave().Address()}; !slices.Equal(got, []byte{9, 9, 7}) {
			t.Errorf("%s: addresses %v", name, got)
		}
	}
}

// placed returns the shortest configuration that has a module in a slot for it.
func placed(d *model.Device, m *model.Module) (names []string) {
	front, _ := prmbuild.ChooseModules(d, nil)
	for i, before := range front {
		if !before.Preset && prmbuild.SlotTakes(d, i+1, m) || before == m {
			break
		}
		names = append(names, fmt.Sprint("#", before.Number))
	}
	return append(names, fmt.Sprint("#", m.Number))
}

// TestRealSlaves starts some modules of each real file, on a device that has to
// find them for itself and through Verify.
func TestRealSlaves(t *testing.T) {
	const perFile = 1
	slaves, configurations := 0, 0
	for _, f := range reference.Corpus(t) {
		d := load(reference.Path(t, "corpus", f.Name))
		before := configurations
		for i, m := range d.Modules {
			built, err := prmbuild.Build(d, prmbuild.Choices{Modules: placed(d, m)})
			if err != nil || d.Encoder == nil && i%(len(d.Modules)/perFile+1) != 0 && configurations > before {
				continue
			}
			configurations++
			bus := must(sim.NewBus(1_500_000))
			device, master := must(bus.Add(d, sim.Config{Address: 5})), must(bus.NewMaster(master.Config{}))
			must(master.Add(sim.SlaveConfig(5, built)))
			if err := master.Start(t.Context()); err != nil {
				t.Errorf("%s, module %d: %v: %v", f.Name, m.Number, err, device.Refusal())
			}
			if err := verify(built, prmbuild.Choices{}).Findings.Err(); err != nil {
				t.Errorf("%s, module %d: %v", f.Name, m.Number, err)
			}
		}
		if configurations > before {
			slaves++
		} else if !d.Master && len(d.Modules) > 0 {
			t.Errorf("%s: no module builds", f.Name)
		}
	}
	t.Logf("%d configurations of %d slaves", configurations, slaves)
}

// TestRecordedTelegrams starts devices with the bytes of other vendors' tools.
func TestRecordedTelegrams(t *testing.T) {
	for _, r := range reference.Recordings(t) {
		b := newBench(t, reference.Path(t, "corpus", r.File), sim.Config{})
		if err := b.start(r.UserPrmData.String(), r.ChkCfg.String()); err != nil {
			t.Errorf("%s, %s: %v: %v", r.Tool, r.File, err, b.device.Refusal())
		}
	}
}

func TestVendorBytesOnBundledEncoder(t *testing.T) {
	for _, file := range []string{"FRAB4711.GSD", "SCAN4711.GSD"} {
		vendor := load(reference.Path(t, "corpus", file))
		for _, m := range vendor.Modules {
			built := must(prmbuild.Build(vendor, prmbuild.Choices{Modules: placed(vendor, m)}))
			if err := newBench(t, "ifm-rm30", sim.Config{}).start(typed.Bytes(built.Prm.User).String(), typed.Bytes(built.ChkCfg).String()); err != nil {
				t.Errorf("%s, module %s: %v", file, m.Name, err)
			}
		}
	}
}

func FuzzTelegrams(f *testing.F) {
	f.Add(uint8(0), must(typed.Hex(scaled3600)), []byte{0xF1})
	f.Add(uint8(1), []byte{1, 0, 1}, []byte{0x20, 0x51})
	f.Add(uint8(2), must(typed.Hex("00 0A FF FF FF FF FF FF FF FF")), []byte{0xF0})
	devices := []*model.Device{load("generic"), load("modular"), load("copy of generic")}
	for _, name := range gsd.Names() {
		devices = append(devices, load(name))
	}
	f.Fuzz(func(t *testing.T, which uint8, user, cfg []byte) {
		d := devices[int(which)%len(devices)]
		config := &prmbuild.Result{Device: d, ChkCfg: cfg, SetPrm: append([]byte{0x80, 1, 1, 11, byte(d.Ident >> 8), byte(d.Ident), 0}, user...)}
		r := verify(config, prmbuild.Choices{})
		if failed := slices.ContainsFunc(r.Checks, func(c sim.Check) bool { return c.Outcome == sim.Failed }); failed != (r.Findings.Err() != nil) {
			t.Errorf("checks %v, but findings %v", r.Checks, r.Findings)
		}
	})
}

func TestGrowingKeepsFaults(t *testing.T) {
	b := newBench(t, "copy of generic", sim.Config{})
	must(0, b.device.Encoder().Raise(profile.PositionError))
	if err := b.start("00 0A 00 00 20 01 00 00 70 80", "F1"); !errors.Is(err, master.ErrNoValidData) {
		t.Errorf("with a position error, the start gave %v", err)
	}
}
