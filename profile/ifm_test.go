package profile_test

import (
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/gsdtool/gsdtool/profile"
)

// ifmPrm is the parameter telegram of chapter 10.
type ifmPrm struct {
	ccw                    byte
	units, cmr             uint32
	octet26                byte
	lower, upper, physical uint32
	octet39                byte
}

func (p ifmPrm) bytes() []byte {
	b := append(prm(0x4A|p.ccw, p.units, p.cmr), 0, 0, 0, 0, 0, 0, 0, 0, p.octet26)
	for _, v := range []uint32{p.lower, p.upper, p.physical} {
		b = binary.BigEndian.AppendUint32(b, v)
	}
	return append(b, p.octet39)
}

func rm30(t *testing.T, p ifmPrm, cfg string) *rig {
	t.Helper()
	return start(t, device(t, "ifm-rm30"), p.bytes(), cfg)
}

// setUp starts in set-up mode, with a direction and a scaling to be ignored.
func setUp(t *testing.T) *rig {
	t.Helper()
	return rm30(t, ifmPrm{ccw: 1, units: 99_999, cmr: 7, octet26: 0x84}, "F1")
}

func TestIfm_7_1_1_Address(t *testing.T) {
	r := start(t, device(t, "ifm-rm30"), unhex("00 00"), "D1")
	failsWith(t, r.SetSlaveAdd(5, false), "does not support")
	failsWith(t, r.SetAddress(100), "1..99")
	must(t, r.SetAddress(99))
	r.PowerCycle()
	same(t, "address", r.Address(), 99)
}

func TestIfm_9_2_4_And_9_2_5_Limits(t *testing.T) {
	d := device(t, "ifm-rm30")
	wantRefusal(t, d, prm(0x0A, 4097, 4097), "F1", "Set_Prm 10")
	wantRefusal(t, d, prm(0x0A, 100, 409_601), "F1", "Set_Prm 14")
	start(t, d, prm(0x0A, 100, 409_600), "F1").wantAt(-1, 409_599)
}

func TestIfm_9_2_5_Example(t *testing.T) {
	r := start(t, device(t, "ifm-rm30"), prm(0x0A, 100, 12800), "F1")
	r.wantAt(128*4096-1, 12799)
	r.wantAt(128*4096, 0)
}

func TestIfm_9_2_5_OnlyDuringOperation(t *testing.T) {
	r := start(t, device(t, "ifm-rm30"), prm(0x0A, 3600, 36000), "F1")
	r.wantAt(1<<24-1, 21599)
	r.wantAt(1<<24, 21600)
	r.restart()
	r.wantAt(1<<24, 0)
	r.wantAt(1<<24-1, 35999)
}

func TestIfm_9_3_2_Preset(t *testing.T) {
	r := start(t, device(t, "ifm-rm30"), prm(0x0A, 4096, 1<<24), "F1")
	r.exchange("80 00 12 34", "00 00 12 34")
	r.wantAt(1, 0x1235)
	r.exchange("00 00 00 00", "00 00 12 35")
	start(t, variant(t, "ifm-rn30", 65536, 0), prm(0x0A, 65536, 65536), "F0").exchange("FF FF", "7F FF")
}

func TestIfm_10_1_1_Activation(t *testing.T) {
	d := device(t, "ifm-rm30")
	p := ifmPrm{units: 4096, cmr: 1 << 24, octet26: 0x28, lower: 10}.bytes()
	start(t, d, p, "F1").exchange("", "06 00 00 00") // No limit without bit 7.
	start(t, d, p[:19], "F1").wantDiag(7, "0A")      // 10.1.5
	wantRefusal(t, d, p[:18], "F1", "Set_Prm 26")
	p[18] |= 0x80
	wantRefusal(t, d, p[:31], "F1", "Set_Prm 39")
	p[1] = 0x0A
	r := start(t, d, p, "F1")
	r.exchange("", "00 00 00 00")
	r.wantDiag(7, "33")
}

func TestIfm_10_1_3_References(t *testing.T) {
	r := rm30(t, ifmPrm{units: 8192, octet26: 0x01}, "F1")
	r.wantAt(4096, 2)
	r.wantAt(-1, 8191)
	r.wantDiag(44, "00 00 20 00") // 11.2.13

	d := device(t, "ifm-rm30")
	wantRefusal(t, d, ifmPrm{units: 1<<24 + 1, octet26: 0x81}.bytes(), "F1", "Set_Prm 10")
	wantRefusal(t, d, ifmPrm{units: 1, octet26: 0x83}.bytes(), "F1", "Set_Prm 26")
	wantRefusal(t, d, ifmPrm{units: 1, octet26: 0x02, physical: 5}.bytes(), "F1", "Set_Prm 26")
	wantRefusal(t, d, ifmPrm{units: 1, octet26: 0x82}.bytes(), "F1", "Set_Prm 35")
	wantRefusal(t, d, ifmPrm{units: 6, octet26: 0x82, physical: 5}.bytes(), "F1", "Set_Prm 10")
}

func TestIfm_10_1_6_LimitSwitches(t *testing.T) {
	for octet26, want := range map[byte]string{0x80: "06 06 06 06", 0xA0: "0E 06 06 06", 0xC0: "06 06 06 0E", 0xE0: "0E 06 06 0E"} {
		r := rm30(t, ifmPrm{units: 4096, cmr: 4096, octet26: octet26, lower: 100, upper: 200}, "F1")
		var status []byte
		for _, physical := range []int64{99, 100, 200, 201} {
			r.SetShaft(physical)
			status = append(status, r.AppendInputs(nil)[0])
		}
		same(t, fmt.Sprintf("octet 26 = %X", octet26), spaced(status), want)
	}
	wantRefusal(t, device(t, "ifm-rm30"), ifmPrm{units: 1, cmr: 50, octet26: 0xA0, lower: 51}.bytes(), "F1", "Set_Prm 27")
	wantRefusal(t, device(t, "ifm-rm30"), ifmPrm{units: 1, cmr: 50, octet26: 0xC0, upper: 51}.bytes(), "F1", "Set_Prm 31")
}

func TestIfm_10_1_7_GearboxExample(t *testing.T) {
	r := rm30(t, ifmPrm{units: 400, octet26: 0x82, physical: 12288}, "F1")
	r.wantAt(12287, 399)
	r.wantAt(12288, 400)
	r.wantAt(-1, 546_133)
	same(t, "ratio", r.Scaling().Ratio(), profile.Ratio{Counts: 400, Revs: 3})
}

func TestIfm_10_1_9_SpeedUnits(t *testing.T) {
	for octet39, want := range map[byte]string{0x02: "-2000 counts/s", 0x12: "-200 counts/100 ms", 0x22: "-20 counts/10 ms", 0x32: "-120 rpm"} {
		r := rm30(t, ifmPrm{units: 1000, cmr: 1000, octet26: 0x80, octet39: octet39}, "F1 D0")
		r.SetSpeed(-120)
		f, _ := r.Layout().Input(profile.RoleSpeed)
		got, _ := f.Format(r.AppendInputs(nil))
		same(t, "speed", got, want)
	}
}

func TestIfm_10_2_StatusBits(t *testing.T) {
	r := rm30(t, ifmPrm{ccw: 1, units: 4096, cmr: 1 << 24, octet26: 0x80}, "F1 D0")
	r.exchange("", "16 FF FF FF 00 00")
	must(t, r.Raise(profile.MemoryError))
	r.exchange("", "14 FF FF FF 00 00")
	r.wantDiag(8, "10") // 11.2.2

	r = start(t, variant(t, "ifm-rm30", 0, 16384), ifmPrm{units: 4096, cmr: 1 << 26}.bytes(), "F1")
	r.SetShaft(0x0300_0005)
	r.exchange("", "07 00 00 05")
}

func TestIfm_10_3_1_Direction(t *testing.T) {
	r := setUp(t)
	r.SetShaft(0x10)
	r.exchange("00 00 00 00", "02 00 00 10")
	r.exchange("10 00 00 00", "12 00 00 01")
	r.exchange("00 00 00 00", "12 FF FF EF")
	r.restart()
	r.exchange("00 00 00 00", "12 FF FF EF")
	r.exchange("10 00 00 00", "02 00 00 00")
	r.exchange("00 00 00 00", "02 00 00 10")
}

func TestIfm_10_4_StartTeaching(t *testing.T) {
	r := setUp(t)
	r.SetShaft(0x10)
	r.preset(5)
	r.exchange("40 00 00 00", "42 00 00 10")
	r.exchange("00 00 00 00", "42 00 00 10")
}

func TestIfm_10_4_1_StopTeaching(t *testing.T) {
	// 1000 counts over two revolutions are 2,048,000 over all 4096: either way
	// round, and across zero.
	for _, way := range [][2]int64{{0, 8192}, {8192, 0}, {-4096, 4096}} {
		r := setUp(t)
		r.SetShaft(way[0])
		r.SetOutputs(unhex("40 00 00 00"))
		r.SetOutputs(unhex("00 00 00 00"))
		r.SetShaft(way[1])
		r.exchange("20 00 03 E8", "62 1F 40 00")
		r.SetShaft(4096)
		r.exchange("00 00 00 00", "42 00 01 F4")
		r.restart()
		r.exchange("00 00 00 00", "02 00 01 F4")

		replacement := rm30(t, ifmPrm{units: 2_048_000, octet26: 0x81}, "F1")
		for physical := int64(0); physical < 1<<24; physical += 99_991 {
			replacement.wantAt(physical, r.at(physical))
		}
	}
}

func TestIfm_10_4_1_ImpossibleTeachingKeepsTheFactor(t *testing.T) {
	r := setUp(t)
	r.exchange("20 00 03 E8", "02 00 00 00") // Not started.
	r.SetOutputs(unhex("40 00 00 00"))
	r.SetShaft(1024)
	r.exchange("20 00 4E 20", "63 00 00 00") // 20000 on a quarter of a revolution.
	r.exchange("00 00 00 00", "42 00 04 00")
}

func TestIfm_10_4_2_Preset(t *testing.T) {
	r := setUp(t)
	r.SetOutputs(unhex("40 00 00 00"))
	r.exchange("80 00 12 34", "82 00 12 34")
	r.exchange("00 00 00 00", "02 00 12 34")

	r = rm30(t, ifmPrm{units: 100, cmr: 100}, "F1")
	r.exchange("50 00 00 00", "06 00 00 00") // Only set-up mode takes commands.
	r.exchange("80 00 00 64", "06 00 00 00")
	r.exchange("00 00 00 63", "06 00 00 00")
	r.exchange("80 00 00 63", "86 00 00 63")
}

func TestIfm_11_Diagnosis(t *testing.T) {
	start(t, device(t, "ifm-rn30"), unhex("00 01"), "D0").wantDiag(7, "0A 00 01 00 00 00 10 00 00 01")
	r := start(t, device(t, "ifm-rm30"), prm(0x0A, 100, 12800), "F1")
	r.wantDiag(7, "33 00 0A 01 00 00 10 00 10 00 00 00 10 00 00 00 10")
	r.wantDiag(40, "00 00 00 64 00 00 32 00 2A 2A 2A 2A 2A 2A 2A 2A 2A 2A")
}
