package gen_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gsdtool/gsdtool/gen"
	"github.com/gsdtool/gsdtool/prmbuild"
)

const smallest = "#Profibus_DP\nModel_Name = \"IO\"\nIdent_Number = 1\nMax_User_Prm_Data_Len = 9\n"

// choice returns the definition of a parameter with two texts, and a module that has it.
func choice(number int, name, text string) (definition, module string) {
	return fmt.Sprintf("PrmText = %d\nText(0) = \"none\"\nText(1) = \"%s\"\nEndPrmText\n"+
			"ExtUserPrmData = %[1]d \"%[3]s\"\nUnsigned8 0 0-1\nPrm_Text_Ref = %[1]d\nEndExtUserPrmData\n", number, text, name),
		fmt.Sprintf("Module = \"M\" 0x10\nExt_Module_Prm_Data_Len = 1\nExt_User_Prm_Data_Ref(0) = %d\nEndModule\n", number)
}

func TestNamesOfChoices(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"Range K0", "4 .. 20 mA", "Range4To20mA"},
		{"Range Kgr.1", "+/- 80 mV", "RangePlusMinus80mV"},
		{"Delay channel group 2", "100 µs", "Delay100us"},
		{"Delay Port 3", "100 μs", "Delay100us"},
		{"Ersatzwert K 0", "<= 5 V", "ErsatzwertAtMost5V"},
		{"NetWordIN1.00", "<reserved>", "NetWordIN1Reserved"},
		{"C0135", "500 kbit/s", "C0135_500kbps"},
		{"Start", "set<>actual", "StartSetNotActual"},
		{"GRÖßE", "FÜR", "GroesseFuer"},
		{"In\u3164put", "on\u3164", "InPutOn"},
		{"Unit", "mm", "UnitMm"},
	} {
		definition, module := choice(1, c.name, c.text)
		if api(t, smallest+definition+module)[c.want] == "" {
			t.Errorf("%q of %q is not %s", c.text, c.name, c.want)
		}
	}
}

func TestDefinitionsOfAnAppendedModuleMayComeFirst(t *testing.T) {
	oldDefinition, oldModule := choice(1, "Range", "10 V")
	sameName, second := choice(2, "Range", "20 mA")
	const sameList = "ExtUserPrmData = 3 \"Span\"\nUnsigned8 0 0-1\nPrm_Text_Ref = 1\nEndExtUserPrmData\n"
	_, third := choice(3, "", "")
	names := api(t, smallest+sameName+strings.Replace(oldDefinition, "ExtUserPrmData", sameList+"ExtUserPrmData", 1)+oldModule+second+third)
	for name, want := range map[string]string{"ModuleM.Range": "generated.Range ", "ModuleM2.Range": "generated.Range2 ", "ModuleM3.Span": "generated.Range "} {
		if !strings.HasPrefix(names[name], want) {
			t.Errorf("%s is %q, want %q", name, names[name], want)
		}
	}
}

func TestNamesOfStations(t *testing.T) {
	built := must(prmbuild.Build(read(smallest+"Module = \"M\" 0x30\nEndModule\n"), prmbuild.Choices{}))
	var stations []gen.Station
	for _, name := range []string{"io", "header", "stations", "new", "IO module M", "Zähler 1", "1"} {
		stations = append(stations, gen.Station{Name: name, Config: built})
	}
	scope := typeCheck(t, must(gen.Stations("plant", stations)).Source).Scope()
	for _, want := range []string{
		"IOSettings", "HeaderSettings", "Stations2Settings", "New2Settings", "IOModuleM2Settings", "Zaehler1Settings", "Station1Settings",
		"IOParams", "IOModuleM", // No station takes a name from the device.
	} {
		if scope.Lookup(want) == nil {
			t.Errorf("there is no %s", want)
		}
	}
}

func TestNoTextTakesTheNameOfABlockType(t *testing.T) {
	if api(t, strings.Replace(rackSource(), "Anlauf", "Type 130", 1))["DiagType130.Slot2"] == "" {
		t.Error("DiagType130 is not the block of that type")
	}
}
