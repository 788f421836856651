package profile_test

import (
	"fmt"
	"testing"

	"github.com/gsdtool/gsdtool/profile"
)

func TestKuebler_6_Modules(t *testing.T) {
	d := device(t, "kuebler-7068")
	for position, size := range map[string]int{"F1": 4, "D1": 4, "F0": 2, "D0": 2} {
		for speed, more := range map[string]int{"": 0, "D0": 2, "D1": 4} {
			same(t, position+speed, len(start(t, d, prm(0x0A, 8192, 1<<25), position+speed).AppendInputs(nil)), size+more)
		}
	}
	wantRefusal(t, d, prm(0x0A, 8192, 1<<25), "D0 F1", "Chk_Cfg 1")
	wantRefusal(t, d, prm(0x0A, 8192, 1<<25), "F1 D0 D1", "Chk_Cfg 1")
	wantRefusal(t, d, nil, "D0", "Set_Prm 8") // A speed module alone.
}

func TestKuebler_7_1_PresetOnTheRisingEdge(t *testing.T) {
	r := start(t, device(t, "kuebler-7068"), prm(0x0A, 8192, 1<<25), "F1")
	r.exchange("80 00 00 64", "00 00 00 64")
	r.wantAt(8, 101)
	r.exchange("80 00 00 10", "00 00 00 65")
	r.exchange("00 00 00 10", "00 00 00 65")
	r.exchange("80 00 00 10", "00 00 00 10")
	r.wantStatus("")
}

// Figure 6 garbles the last byte of 6553500.
func TestKuebler_7_2_Speed(t *testing.T) {
	for _, row := range []struct {
		name, cfg string
		octet9    byte
		rpm       float64
		want      string
	}{
		{"kuebler-7068", "F1 D0", 0x0A, 0, "00 00"},
		{"kuebler-7068", "F1 D0", 0x0A, 6000, "17 70"},
		{"kuebler-7068", "F1 D0", 0x0A, -6000, "E8 90"},
		{"kuebler-7068", "F1 D0", 0x0B, 6000, "E8 90"},
		{"kuebler-7068", "F1 D1", 0x0A, 6000, "00 63 FF 9C"},
		{"kuebler-7068", "F1 D1", 0x0A, -6000, "FF 9C 00 64"},
		{"kuebler-7068", "F1 D0", 0x0A, 12000, "2E E0"},
		{"kuebler-7068", "F1 D0", 0x0A, 12001, "FF FF"},
		{"kuebler-7058", "F1 D0", 0x0A, 600, "02 58"},
		{"kuebler-7058", "F1 D0", 0x0A, 601, "FF FF"},
	} {
		r := start(t, device(t, row.name), prm(row.octet9, 65535, 65535), row.cfg)
		r.SetSpeed(row.rpm)
		same(t, fmt.Sprint(row), spaced(r.AppendInputs(nil)[4:]), row.want)
	}
}

func TestKuebler_8_SetSlaveAdd(t *testing.T) {
	r := start(t, device(t, "kuebler-7058"), prm(0x0A, 8192, 8192), "F1")
	same(t, "as delivered", r.Address(), 125)
	failsWith(t, r.SetSlaveAdd(0, false), "1..125")
	failsWith(t, r.SetSlaveAdd(126, false), "1..125")
	must(t, r.SetSlaveAdd(1, false))
	same(t, "at once", r.Address(), 1)
	r.PowerCycle()
	same(t, "stored", r.Address(), 1)
}

func TestKuebler_11_StandardScaling(t *testing.T) {
	d := device(t, "kuebler-7068")
	r := start(t, d, prm(0x0A, 3600, 36000), "F1") // Figures 17 and 18.
	r.wantAt(65536, 3600)
	r.wantAt(10*65536-1, 35999)
	r.wantAt(10*65536, 0)
	start(t, d, prm(0x0A, 65536, 268_435_456), "F1").wantAt(-1, 268_435_455)
	wantRefusal(t, d, prm(0x0A, 65537, 1), "F1", "Set_Prm 10")
	wantRefusal(t, d, prm(0x0A, 1, 268_435_457), "F1", "Set_Prm 14")
}

func TestKuebler_11_AlternativeScaling(t *testing.T) {
	d := device(t, "kuebler-7068")
	r := start(t, d, prm(0x8A, 3, 400), "F1")
	r.wantAt(65536, 133)
	r.wantAt(3*65536-1, 399)
	r.wantAt(3*65536, 0)
	wantRefusal(t, d, prm(0x8A, 0, 400), "F1", "Set_Prm 10")
	wantRefusal(t, d, prm(0x8A, 4097, 400), "F1", "Set_Prm 10")
	wantRefusal(t, d, prm(0x8A, 3, 3*65536+1), "F1", "Set_Prm 14")
}

func TestKuebler_7_2_MinusOneIsAmbiguous(t *testing.T) {
	r := start(t, device(t, "kuebler-7068"), prm(0x0A, 8192, 1<<25), "D1 D0")
	for _, rpm := range []float64{-1, 12001} {
		r.SetSpeed(rpm)
		r.exchange("", "00 00 00 00 FF FF")
	}
	speed, _ := r.Layout().Input(profile.RoleSpeed)
	same(t, "name", speed.Name, "Speed (-1 also means too fast)")
}
