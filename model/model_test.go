package model_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/reference"
	"github.com/gsdtool/gsdtool/model"
)

// read reads statements, which | may separate, as a file with an ident number.
func read(t *testing.T, text string) *model.Device {
	t.Helper()
	d, err := model.Read("test.gsd", []byte("#Profibus_DP\nIdent_Number=1\n"+strings.ReplaceAll(text, "|", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func parameter(number int, name, typeLine string) string {
	return fmt.Sprintf("ExtUserPrmData=%d %q|%s|EndExtUserPrmData|", number, name, typeLine)
}

func TestDevicePart(t *testing.T) {
	for text, want := range map[string]string{
		"":                                      "",
		"User_Prm_Data_Len=2|User_Prm_Data=1,2": "01 02",
		"User_Prm_Data_Len=3|User_Prm_Data=1":   "01 00 00",
		"User_Prm_Data_Len=3|User_Prm_Data=1,2,3|Ext_User_Prm_Data_Const(1)=9": "00 09",
		"Max_User_Prm_Data_Len=9|Ext_User_Prm_Data_Const(0)=0xFF|Ext_User_Prm_Data_Ref(0)=1|Ext_User_Prm_Data_Ref(2)=2|" +
			parameter(1, "a", "BitArea(2-4) 2") + parameter(2, "b", "Signed32 -2"): "EB 00 FF FF FF FE",
	} {
		if got := fmt.Sprintf("% X", read(t, text).Prm.AppendDefault(nil)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestDefectsStayWithTheirBytes(t *testing.T) {
	const good = `|Module="good" 0x10|EndModule`
	for _, c := range []struct{ text, where string }{
		{`--- heading ---|Vendor_Name="open|Min_Slave_Interval=1|My_Keyword=?`, "none"},
		{parameter(1, "unused", "Bit(9) 0"), "none"},
		{"User_Prm_Data=0x100|Ext_User_Prm_Data_Const(0)=1", "none"},
		{"User_Prm_Data_Len=1|User_Prm_Data=0x100", "device"},
		{"User_Prm_Data_Len=1|User_Prm_Data=1,2", "device"},
		{"Ext_User_Prm_Data_Ref(0)=7", "device"},
		{"Ext_User_Prm_Data_Cnst(0)=7", "device"},
		{"Ext_User_Prm_Data_Const(0)=1,2|,3", "device"},
		{`Module="m" 0xC0,0x00|EndModule`, "module"},
		{`Module="m" 0x10,|0x20|EndModule`, "module"},
		{`Module="m" 0x10|Ext_Module_Prm_Data_Len=1|Ext_User_Prm_Data_Const(0)=1,2|EndModule`, "module"},
		{`Module="m" 0x10`, "module"},
		{`1|Ext_Module_Prm_Data_Len=1|Ext_User_Prm_Data_Const(0)=1|EndModule`, "module"},
		{parameter(1, "p", "Float32 0") + `Module="m" 0x10|Ext_Module_Prm_Data_Len=4|Ext_User_Prm_Data_Ref(0)=1|EndModule`, "module"},
	} {
		d := read(t, c.text+good)
		where := "none"
		for _, m := range d.Modules {
			if append(m.ParameterDefects(), m.Defects...).Has(finding.Error) {
				where = map[bool]string{false: "module", true: "the good module"}[m.Name == "good"]
			}
		}
		if d.Defects.Has(finding.Error) {
			where = "device"
		}
		if where != c.where || len(d.Findings) == 0 {
			t.Errorf("%s: the defect touches %s, want %s; findings: %v", c.text, where, c.where, d.Findings)
		}
	}
}

func TestFields(t *testing.T) {
	words := func(high, low string) string {
		return parameter(1, high, "Unsigned16 1 0-65535") + parameter(2, low, "Unsigned16 2 0-65535") + "Ext_User_Prm_Data_Ref(0)=1|Ext_User_Prm_Data_Ref(2)=2|"
	}
	for text, want := range map[string]string{
		words("Steps - high word", "Steps - low word"):         "steps=65538",
		words("Zähler Highword", "Zähler Lowword"):             "zaehler=65538",
		words("Range hi", "Range lo") + "Slave_Family=7":       "range=65538",
		words("Alarm (high)", "Alarm (low)"):                   "alarm-high=1 alarm-low=2",
		words("Upper - high word", "Something else: low word"): "upper-high-word=1 something-else-low-word=2",
		words("Limit", "Limit"):                                "limit.1=1 limit.2=2",
		"DPV1_Slave=1|Fail_Safe=1|Ext_User_Prm_Data_Const(0)=0x80,0,0|Ext_User_Prm_Data_Ref(0)=1|" + parameter(1, "Safe", "Bit(6) 1"):     "safe=1 dpv1.enable=1",
		"Ext_User_Prm_Data_Ref(0)=1|Ext_User_Prm_Data_Ref(0)=2|" + parameter(1, "---", "Bit(7) 0 0-0") + parameter(2, "Real", "Bit(7) 1"): "(unnamed) real=1",
	} {
		var got []string
		for _, f := range read(t, text).Fields(nil) {
			if f.Settable() {
				got = append(got, fmt.Sprint(f.Key, "=", f.Default))
			} else {
				got = append(got, "("+f.Key+")")
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", text, got, want)
		}
	}
}

func TestCorpusLoads(t *testing.T) {
	for _, f := range reference.Corpus(t) {
		d, err := model.Read(f.Name, f.Data)
		if err != nil {
			t.Fatal(err)
		}
		modules := 0
		for line := range strings.Lines(strings.ToLower(string(f.Data))) {
			if strings.HasPrefix(strings.TrimSpace(line), "endmodule") {
				modules++
			}
		}
		if len(d.Modules) != modules || d.Vendor == "" || len(d.Rates) == 0 || d.Defects.Has(finding.Error) {
			t.Errorf("%s: %d modules of %d, vendor %q, rates %v, defects %v", f.Name, len(d.Modules), modules, d.Vendor, d.Rates, d.Defects)
		}
	}
}

func Example() {
	device, err := model.Read("io.gsd", []byte(`#Profibus_DP
Ident_Number = 0x1234
ExtUserPrmData = 1 "Offset"
Signed16 -100 -1000-1000
EndExtUserPrmData
Module = "2 AI" 0x51
Ext_Module_Prm_Data_Len = 3
Ext_User_Prm_Data_Const(0) = 0xA1
Ext_User_Prm_Data_Ref(1) = 1
EndModule`))
	if err != nil {
		panic(err)
	}
	m := device.Modules[0]
	fmt.Printf("%s: %d bytes in, defaults % X\n", m.Name, m.InputLen, m.Prm.AppendDefault(nil))
	for _, f := range device.Fields(m) {
		fmt.Println(f.Key, f.Type, f.Allowed)
	}
	// Output:
	// 2 AI: 4 bytes in, defaults A1 FF 9C
	// offset Signed16 -1000..1000
}

func TestLimitsOfCount(t *testing.T) {
	for what, text := range map[string]string{
		"65537 modules":   strings.Repeat("Module=\"m\" 0\nEndModule\n", 65_537),
		"2001 plain":      strings.Repeat("Redundancy=0\n", 2001),
		"10001 constants": strings.Repeat("Ext_User_Prm_Data_Const(0)=0\n", 10_001),
		"1001 slots":      "SlotDefinition\n" + strings.Repeat("Slot(1)=\"s\" 1 1\n", 1001),
		"5001 texts":      "PrmText=1\n" + strings.Repeat("Text(1)=\"t\"\n", 5001),
		"1001 values":     "ExtUserPrmData=1 \"p\"\nUnsigned8 0 0" + strings.Repeat(",0", 1000),
	} {
		if _, err := model.Read("f", []byte("#Profibus_DP\n"+text)); err == nil || !strings.Contains(err.Error(), what) {
			t.Errorf("got %v, want a refusal for %s", err, what)
		}
	}
}
