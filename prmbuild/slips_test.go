package prmbuild_test

import (
	"strings"
	"testing"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/prmbuild"
)

const plainModule = `|Module="m" 0x10|1|EndModule|`

func TestValuesOfTheOtherSign(t *testing.T) {
	for _, c := range []struct{ line, setting, want string }{
		{"Signed16 0xFF9C -1000-1000", "", "FF 9C / 10"},
		{"Signed16 0xFF9C -10-10", "", "default-range"},
		{"Signed16 0 0x8000-0x7FFF", "p=-2", "FF FE / 10"},
		{"Signed8 0xFF 0,1,0xFF", "", "FF / 10"},
		{"Signed16 0xFFFF 0-0xFFFF", "", "FF FF / 10 default-range"},
		{"Signed8 200 0-255", "p=255", "FF / 10 default-range"},
		{"Unsigned16 -5 -100-100", "", "FF FB / 10 default-range"},
		{"Signed8 200 -128-127", "", "default-range"},
		{"Signed8 200", "", "default-range"},
		{"Unsigned8 256 0-300", "", "default-range"},
		{"Unsigned16 0 -100-100", "p=-5", "out-of-range"},
	} {
		d := device(t, parameter(1, "p", c.line)+"Ext_User_Prm_Data_Ref(0)=1"+plainModule)
		if got := outcome(d, choose("m", strings.Fields(c.setting)...)); got != c.want {
			t.Errorf("%s %s: got %s, want %s", c.line, c.setting, got, c.want)
		}
	}
}

func TestSlipsThatLeaveTheBytesCertain(t *testing.T) {
	for text, want := range map[string]string{
		"Modular_Station=0|Max_Module=0|Max_Input_Len=0|Max_Output_Len=0|Max_Data_Len=0" + plainModule: "/ 10",
		"Max_Input_Len=0" + plainModule:                                                 "too-many-bytes",
		"User_Prm_Data_Len=0|User_Prm_Data=0x00" + plainModule:                          "/ 10 old-prm-length",
		"User_Prm_Data_Len=0|User_Prm_Data=0x01" + plainModule:                          "old-prm-length",
		"Ext_User_Prm_Data_Len=1|Ext_User_Prm_Data_Const(0)=7" + plainModule:            "07 / 10",
		`Max_Module=1 \|Ext_User_Prm_Data_Const(0)=7` + plainModule:                     "07 / 10",
		`ExtUserPrmData=1 "p"|Unsigned8 7|Ext_User_Prm_Data_Ref(0)=1` + plainModule:     "07 / 10",
		"Ext_User_Prm_Data_Ref(0)=1" + plainModule + `ExtUserPrmData=1 "p"|Unsigned8 7`: "unclosed-block",
		`Module="m" 0x10|Reset=1|Present=1|EndModule|Module="n" 0x20|Reset=1|EndModule`: "/ 10",
		`Module="m" 0x10|Info_Text="with|2 ports"|End Module`:                           "/ 10",
		"EndModule" + plainModule:                                                       "/ 10",
	} {
		if got := outcome(device(t, text), choose("1")); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestUncertainSlots(t *testing.T) {
	for slots, want := range map[string]string{
		`Slot(2)="b" 1 1,|EndSlotDefinition`: "/ 10 10",
		`Slot(2)="b" 1 1|Redundancy=0`:       "/ 10 10",
		`Slot(2)="b" 1 1-|EndSlotDefinition`: "syntax",
		`Slot(2)="b" 1-2|EndSlotDefinition`:  "missing-default",
		`Slot(3)="c" 1 1|EndSlotDefinition`:  "module-needed",
		`Slot(2)="b" 1 1|`:                   "unclosed-block",
	} {
		d := device(t, plainModule+`SlotDefinition|Slot(1)="a" 1 1|`+slots)
		check(t, d, buildCase{choose(""), want}, buildCase{choose("m,m"), "/ 10 10"})
	}
	check(t, device(t, "Modul_Offset=O|"+parameter(1, "[SlotNumber]", "Unsigned8 0")+
		`Module="n" 0x20|Ext_Module_Prm_Data_Len=1|Ext_User_Prm_Data_Ref(0)=1|EndModule`+plainModule),
		buildCase{choose("n"), "slot-number"}, buildCase{choose("m"), "/ 10"})
}

func TestRedefinedTextList(t *testing.T) {
	d := device(t, `PrmText=1|Text(0)="off"|Text(1)="on"|EndPrmText|`+parameter(1, "a", "Bit(0) 0|Prm_Text_Ref=1")+
		`PrmText=1|Text(0)="on"|Text(1)="off"|EndPrmText|`+parameter(2, "b", "Bit(1) 1|Prm_Text_Ref=1")+
		"Ext_User_Prm_Data_Ref(0)=1|Ext_User_Prm_Data_Ref(0)=2"+plainModule)
	check(t, d, buildCase{choose("m", "a=on", "b=on"), "01 / 10"})
}

// The words' ranges add up to 67174399, but SICK 8.3.5 stops at 2^26.
func TestSetQuotesTheEncodersLimit(t *testing.T) {
	_, err := prmbuild.Build(load(t, "sick-atm60"), choose("", "total-measuring-range=99999999"))
	if found := finding.From(err); len(found) != 1 || !strings.Contains(found[0].Hint, "1..67108864") {
		t.Errorf("got %+v", found)
	}
}

func TestOverlaidParameter(t *testing.T) {
	d := device(t, parameter(1, "under", "Unsigned8 2")+parameter(2, "over", "Bit(0) 1")+"Ext_User_Prm_Data_Ref(0)=1|Ext_User_Prm_Data_Ref(0)=2"+plainModule)
	check(t, d, buildCase{choose("m"), "03 / 10"}, buildCase{choose("m", "under=4"), "not-settable"}, buildCase{choose("m", "over=0"), "02 / 10"})
}

func TestTwoDescriptionsInOneFile(t *testing.T) {
	check(t, device(t, "Ident_Number=1"+plainModule), buildCase{choose("1"), "/ 10"})
	check(t, device(t, plainModule+"#Profibus_DP|Ident_Number=1|Ext_User_Prm_Data_Const(0)=2"), buildCase{choose("1"), "02 / 10 repeated-keyword"})
}
