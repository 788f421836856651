package gen_test

import (
	"strings"
	"testing"

	"github.com/gsdtool/gsdtool/gen"
	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

func TestDocComments(t *testing.T) {
	definition, module := choice(1, "Range", "10 V")
	for _, c := range []struct {
		device     *model.Device
		has, lacks []string
	}{
		{must(gsd.Load("sick-atm60")), []string{
			"It takes CodeSequenceClockwise (the default) or CodeSequenceCounterClockwise.",
			"Speed is in rpm (bytes 4-5).",
			"Steps is the singleturn resolution (octets 11-14).",
			"ProfileVersion lies in octets 24-25.",
			`AlarmOvercurrent is true during the alarm "Current too high" (octet 8, bit 2).`,
			"SupportsWarningBattery is true if the encoder can report WarningBattery (octet 23, bit 5).",
			`CCW is true if "Code sequence" is counter-clockwise, and false if it is clockwise`,
			`Scaling is true if "Scaling function" is on (octet 9, bit 3).`,
			"config.Params.CodeSequence = ...",
		}, []string{"MaxExtPrmLen", "It takes 0..1;"}},
		{must(gsd.Load("ifm-rm30")), []string{
			"StartTeaching tells the encoder to start teaching (byte 0, bit 6).",
			"module := p.NewModuleIfm2_1() module.CodeSequence = ... config := p.NewConfig(module)",
			"Params is empty, since",
		}, []string{"the 0 bytes"}},
		{must(gsd.Load("kuebler-7068")), []string{"Speed is in rpm (bytes 0-1); -1 also means too fast."}, nil},
		{read(rackSource()), []string{"MaxExtPrmLen = 5", "config := p.NewConfig() ", "WDBase1ms is the DP-V1 setting WD_Base_1ms (octet 8, bit 2), which makes"}, nil},
		{read(smallest + definition + module), nil, []string{"the zero value is not the default"}},
	} {
		source := words.Tidy(strings.ReplaceAll(string(must(gen.Device(c.device, gen.Options{Package: "p"})).Source), "//", ""))
		for _, text := range c.has {
			if !strings.Contains(source, text) {
				t.Errorf("%s lacks %s", c.device.Model, text)
			}
		}
		for _, text := range c.lacks {
			if strings.Contains(source, text) {
				t.Errorf("%s has %s", c.device.Model, text)
			}
		}
	}
}

// A finding quotes a name for a terminal, and the package comment repeats it.
func TestNamesInFindingsStayText(t *testing.T) {
	modules := ""
	for _, name := range []string{"a\uFEFFb", `a\`, `b\` + strings.Repeat(" +build x", 9)} {
		modules += "Module = \"" + name + "\" 0x10\nExt_User_Prm_Data_Const(0) = 1\nEndModule\n"
	}
	code := must(gen.Device(read(smallest+modules), gen.Options{}))
	typeCheck(t, code.Source)
	doc, _, _ := strings.Cut(string(code.Source), "\npackage ")
	if n := strings.Count(words.Tidy(strings.ReplaceAll(doc, "//", "")), "has parameters but no"); n != 3 {
		t.Errorf("the package comment has %d of 3 findings:\n%s", n, doc)
	}
}
