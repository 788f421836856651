package prmbuild_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/model"
	"github.com/gsdtool/gsdtool/prmbuild"
)

// Test names carry the section of the manual that gives their expected values.

func variantOf(t *testing.T, name string, steps, revs uint32) *model.Device {
	t.Helper()
	d := *load(t, name)
	variant, err := d.Encoder.WithResolution(steps, revs)
	if err != nil {
		t.Fatal(err)
	}
	d.Encoder = &variant
	return &d
}

func TestEveryBundledModuleStartsWithItsDefaults(t *testing.T) {
	for _, name := range gsd.Names() {
		d := load(t, name)
		for _, m := range d.Modules {
			modules := byNumber(m.Number)
			if strings.HasPrefix(m.Name, "Speed") { // Kübler 7.2: it follows a position module.
				modules = append([]string{d.Encoder.DefaultModule}, modules...)
			}
			r, err := prmbuild.Build(d, prmbuild.Choices{Modules: modules, Endless: true})
			if err != nil || r.Encoder == nil {
				t.Fatalf("%s, %s: no prediction: %v", name, m.Name, err)
			}
			for _, f := range r.Findings {
				// Class 1 cannot scale a multiturn encoder down to 16 bits.
				if f.Severity >= finding.Warning && (f.Code != "range-too-wide" || r.Encoder.Class2) {
					t.Errorf("%s, %s: %v", name, m.Name, f)
				}
			}
		}
	}
}

func TestDefaultsOfTheManuals(t *testing.T) {
	const ifmOwn = " 00 00 00 00 00 00 00 00 80 00 00 00 00 00 FF FF FF 00 00 10 00 02"
	for name, want := range map[string]string{
		"generic":         "00 0A 00 00 20 00 02 00 00 00", // profile 4.2.1
		"sick-atm60":      "00 0E 00 00 20 00 04 00 00 00", // SICK 8.3.2, 8.3.5
		"sick-atm90":      "00 0E 00 00 20 00 02 00 00 00",
		"sick-khk53":      "00 0E 00 01 86 A0 01 00 00 00",          // SICK 7.4.3
		"hengstler-acuro": "00 0A 00 00 10 00 01 00 00 00",          // Hengstler 6.1, 6.4, 6.5
		"kuebler-7068":    "00 0A 00 00 20 00 02 00 00 00",          // Kübler, figure 3
		"ifm-rm30":        "00 4A 00 00 10 00 01 00 00 00" + ifmOwn, // ifm 10
	} {
		check(t, load(t, name), buildCase{choose(""), want + " / F1"})
	}
}

func TestHighAndLowWordsOfTheManuals(t *testing.T) {
	const cmr, step = "total-measuring-range", "measuring-step-in-nm"
	for _, c := range []struct {
		section, device, key string
		value, high, low     int
		want                 string
	}{
		{"SICK 7.3", "sick-atm60", cmr, 30_020_000, 458, 4512, "00 0E 00 00 20 00 01 CA 11 A0 / F1 cmr-adapted"},
		{"SICK 7.3", "sick-atm60", cmr, 786_432, 12, 0, "00 0E 00 00 20 00 00 0C 00 00 / F1 cmr-adapted"},
		{"SICK 7.4.3", "sick-khk53", step, 100_000, 1, 34464, "00 0E 00 01 86 A0 01 00 00 00 / F1"},
		{"SICK 7.4.3", "sick-khk53", step, 1_000_000, 15, 16960, "00 0E 00 0F 42 40 01 00 00 00 / F1"},
		{"SICK 7.4.3", "sick-khk53", step, 10_000_000, 152, 38528, "00 0E 00 98 96 80 01 00 00 00 / F1"},
		{"SICK 8.3.4", "sick-khk53", step, 1_000_000_000, 0x3B9A, 0xCA00, "00 0E 3B 9A CA 00 01 00 00 00 / F1"},
		{"Hengstler 11.2", "hengstler-acuro", cmr, 1_000_000, 15, 16960, "00 0A 00 00 10 00 00 0F 42 40 / F1 position-jump"},
	} {
		t.Run(c.section, func(t *testing.T) {
			check(t, load(t, c.device), []buildCase{
				{choose("", fmt.Sprint(c.key, "=", c.value)), c.want},
				{choose("", fmt.Sprint(c.key, "-high=", c.high), fmt.Sprint(c.key, "-low=", c.low)), c.want},
			}...)
		})
	}
}

func TestHengstler_11_2_LargestVariant(t *testing.T) {
	check(t, variantOf(t, "hengstler-acuro", 16384, 4096),
		buildCase{scale("", 16384, 0, "total-measuring-range-high=1024", "total-measuring-range-low=0"), "00 0A 00 00 40 00 04 00 00 00 / F1"})
}

func TestRangeFollowsWithinTheVariantAndTheModule(t *testing.T) {
	check(t, variantOf(t, "hengstler-acuro", 1024, 1), buildCase{scale("", 360, 0), "00 0A 00 00 01 68 00 00 01 68 / F1"})
	check(t, variantOf(t, "sick-atm90", 2048, 2048), buildCase{scale("", 1000, 0), "00 0E 00 00 03 E8 00 1F 40 00 / F1"}) // 1000 x 2048
	check(t, load(t, "kuebler-7068"), buildCase{scale("4", 20000, 0), "00 0A 00 00 4E 20 00 00 9C 40 / D0"})              // 2 revolutions, not 4
	check(t, load(t, "generic"), buildCase{scale("", 2_000_000, 0), "prm-refused"})
}

func TestRefusalsNameLimitsThatHold(t *testing.T) {
	for _, c := range []struct {
		d       *model.Device
		choices prmbuild.Choices
		want    string
	}{
		{load(t, "sick-atm60"), scale("", 0, 100_000_000), "must be 1..67108864,"},          // SICK 8.3.5
		{load(t, "sick-khk53"), prmbuild.Choices{StepNM: 50_000}, "be 100000..1000000000,"}, // SICK 7.4.3
		{load(t, "hengstler-acuro"), scale("", 20000, 0), "must be 1..8192,"},
		{variantOf(t, "ifm-rm30", 65536, 0), scale("", 65536, 1<<29), "It takes 1..33554432."}, // ifm 10.2
	} {
		if _, err := prmbuild.Build(c.d, c.choices); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: error = %v, want one with %q", c.d.Encoder.Name, err, c.want)
		}
	}
}

func TestIfm_9_2_And_10_EveryBitOfOctet9CanBeSet(t *testing.T) {
	for _, name := range []string{"ifm-rm30", "ifm-rn30"} {
		for module, want := range map[string]byte{"Class 2, 32 bit": 0x05, "Class 2, 16 bit": 0x05, "ifm 2.1": 0x45, "ifm 2.2": 0x45} {
			c := choose("", "code-sequence=1", "class-2-functionality=0", "commissioning-diagnostics=1", "scaling-function=0")
			c.Modules = []string{module}
			r, err := prmbuild.Build(load(t, name), c)
			if err != nil {
				t.Fatalf("%s, %s: %v", name, module, err)
			}
			if got := r.Prm.User[1]; got != want {
				t.Errorf("%s, %s: octet 9 = %02X, want %02X", name, module, got, want)
			}
		}
	}
}
