package lint_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/reference"
	"github.com/gsdtool/gsdtool/lint"
	"github.com/gsdtool/gsdtool/model"
	"github.com/gsdtool/gsdtool/prmbuild"
)

func device(tb testing.TB, text string) *model.Device {
	tb.Helper()
	d, err := model.Read("x.gsd", []byte(text))
	if err != nil {
		tb.Fatal(err)
	}
	return d
}

func TestDiff(t *testing.T) {
	const (
		inputs = "Module = \"8 DI\" 0x10\n3\nEndModule\n"
		extra  = "ExtUserPrmData = 9 \"Mode\"\nUnsigned8 %d 0-9\nEndExtUserPrmData\nExt_User_Prm_Data_Ref(3) = 9\nModule"
	)
	good := read(t, "testdata/good.gsd")
	for _, c := range []struct {
		want  string
		edits []string
	}{
		{"", []string{"0x1234", "4660 ; the same", "EndModule", "ENDMODULE", `"8 DO"`, `"8 DO   "`}},
		{"", []string{"ExtUserPrmData = 3", "ExtUserPrmData = 33", "Ref(2) = 3", "Ref(2) = 33"}},
		{"", []string{inputs, "", `Module = "8 DO"`, inputs + `Module = "8 DO"`}},
		{"", []string{"0x00,0x20,", "0x00,0x71,"}}, // only bits that the defaults overwrite
		{"", []string{"BitArea(4-6)", "BitArea(4-7)"}},
		{"", []string{"Unsigned16 10", "Unsigned8 10", "Ref(6) = 5", "Ref(7) = 5"}},
		{"note:module-renamed", []string{"8 DO", "8 DA"}},
		{"note:parameter-renamed", []string{"Filter", "Smoothing"}},
		{"note:text-changed", []string{`"Off"`, `"Aus"`}},
		{"note:text-changed", []string{"Overload", "Overcurrent"}},
		{"note:module-added", []string{`Module = "8 DO"`, "Module = \"16 DO\" 0x21\n4\nEndModule\nModule = \"8 DO\""}},
		{"note:parameter-added", []string{"\nModule", "\n" + fmt.Sprintf(extra, 7)}},
		{"note:range-widened", []string{"2 0-5", "2 0-7"}},
		{"note:range-widened", []string{"1,10,100", "1-100"}},
		{"note:baud-rate-added", []string{"3M_supp", "6M_supp = 1\n3M_supp"}},
		{"note:limit-changed", []string{"Max_Input_Len = 32", "Max_Input_Len = 12"}}, // three times 2 AI
		{"note:slot-widened", []string{"2 2,3", "2 1-3"}},
		{"warning:station-changed", []string{"Modular_Station = 1", "Modular_Station = 0"}},
		{"warning:slot-added", []string{"EndSlot", "Slot(3) = \"Third\" 1 1-3\nEndSlot"}},
		{"warning:bus-figure-changed", []string{"= 150", "= 160"}},

		{"error:ident-changed", []string{"0x1234", "0x1235"}},
		{"error:baud-rate-removed", []string{"3M_supp = 1", "3M_supp = 0"}},
		{"error:function-removed", []string{"Sync_Mode_supp = 1\n", ""}},
		{"error:module-removed", []string{inputs, ""}},
		{"error:identifiers-changed", []string{"0x51", "0xD1"}},
		{"error:identifiers-changed error:identifiers-changed", []string{`DO" 0x20`, `DO" 0x10`, `DI" 0x10`, `DI" 0x20`}},
		{"error:preset-changed", []string{"0x20\n1\n", "0x20\n1\nPreset = 1\n"}},
		{"error:field-moved", []string{"Ref(1) = 1", "Ref(0) = 1"}},
		{"error:field-moved", []string{"Bit(0) 0", "Bit(1) 0"}},
		{"error:default-changed", []string{"-100 ", "-99 "}},
		{"error:default-changed", []string{`"First" 1`, `"First" 2`}},
		{"error:range-narrowed", []string{"-1000-1000", "-999-1000"}},
		{"error:range-narrowed", []string{"2 0-5", "2 0,1,2,4,5"}},
		{"error:range-narrowed", []string{"2 0-5", "2 0-5\nChangeable = 0"}},
		{"error:choice-changed", []string{"Text(0)", "Text(2)", "Text(1)", "Text(0)", "Text(2)", "Text(1)"}},
		{"error:parameter-removed", []string{"Ext_User_Prm_Data_Ref(1) = 1\n", ""}},
		{"error:constant-changed", []string{"0xA1", "0xA2"}},
		{"error:constant-changed", []string{"Modul_Offset = 1", "Modul_Offset = 0"}},
		{"error:constant-changed note:parameter-added", []string{"\nModule", "\n" + fmt.Sprintf(extra, 8)}},
		{"error:length-changed", []string{"Prm_Data_Len = 8", "Prm_Data_Len = 9"}},
		{"error:limit-lowered", []string{"Max_Input_Len = 32", "Max_Input_Len = 11"}},
		{"error:limit-lowered", []string{"Max_Module = 3", "Max_Module = 2"}},
		{"error:slot-narrowed", []string{"2 2,3", "2 2"}},
		{"error:new-defect", []string{"Ref(2) = 3", "Ref(2) = 30"}},
	} {
		if changes := lint.Diff(device(t, good), device(t, edit(t, good, c.edits...))); brief(changes) != c.want {
			t.Errorf("%q: want %q, got:\n%v", c.edits, c.want, changes)
		}
	}
}

func TestDiffSeesThroughOtherWaysOfWriting(t *testing.T) {
	head := "#Profibus_DP\nIdent_Number = 1\nSlave_Family = 7\n"
	param := func(n int, name, line string, offset int) string {
		return fmt.Sprintf("ExtUserPrmData = %d %q\n%s\nEndExtUserPrmData\nExt_User_Prm_Data_Ref(%d) = %[1]d\n", n, name, line, offset)
	}
	const module = "Module = \"m\" 0xF1\nEndModule\n"
	for name, pair := range map[string][2]string{
		"old and Ext form": {"User_Prm_Data_Len = 2\nUser_Prm_Data = 1,2\n" + module, "Ext_User_Prm_Data_Const(0) = 1,2\n" + module},
		"device and module": {
			"Ext_User_Prm_Data_Const(0) = 1,2\n" + module,
			"Module = \"m\" 0xF1\nExt_Module_Prm_Data_Len = 2\nExt_User_Prm_Data_Const(0) = 1,2\nEndModule\n",
		},
		"words and Unsigned32": {
			param(1, "Range (high)", "Unsigned16 1 0-1", 0) + param(2, "Range (low)", "Unsigned16 0 0-65535", 2) + module,
			param(1, "Range", "Unsigned32 65536 0-131071", 0) + module,
		},
	} {
		a, b := device(t, head+pair[0]), device(t, head+pair[1])
		if changes := append(lint.Diff(a, b), lint.Diff(b, a)...); len(changes) > 0 {
			t.Errorf("%s:\n%v", name, changes)
		}
	}
}

// configurations returns every list of modules that good.gsd could take, and
// each module with each parameter at the values that tell versions apart.
func configurations(d *model.Device) (all []prmbuild.Choices) {
	all = []prmbuild.Choices{{}, {Sync: true}}
	for lists := [][]string{nil}; len(lists) > 0; lists = lists[1:] {
		for _, m := range d.Modules {
			if list := slices.Concat(lists[0], []string{m.Name}); len(list) <= 3 {
				lists, all = append(lists, list), append(all, prmbuild.Choices{Modules: list})
			}
		}
	}
	for _, p := range d.Parameters {
		var values []string
		for _, n := range append([]int64{p.Allowed.Min, p.Allowed.Max}, p.Allowed.List...) {
			values = append(values, strconv.FormatInt(n, 10))
		}
		for _, value := range values {
			all = append(all, prmbuild.Choices{Modules: []string{"2 AI"}, Set: []prmbuild.Setting{{Key: p.Name, Value: value}}})
		}
	}
	return all
}

// The builder is the judge: Diff must report an error exactly if it refuses one
// of the old configurations, or builds other bytes for it.
func TestDiffAgreesWithTheBuilder(t *testing.T) {
	good := read(t, "testdata/good.gsd")
	older := device(t, good)
	random := rand.New(rand.NewPCG(6, 6))
	start := strings.Index(good, "Sync_Mode_supp")
	numbers := regexp.MustCompile(`\b(0x)?[0-9][0-9A-F]*\b`).FindAllStringIndex(good[start:], -1)
	for range 600 {
		at := numbers[random.IntN(len(numbers))]
		from, to := start+at[0], start+at[1]
		line := good[strings.LastIndex(good[:from], "\n")+1 : to]
		if strings.Count(line, `"`)%2 == 1 || strings.HasPrefix(line, "Text") {
			continue // names are not what tells modules and values apart
		}
		n, _ := strconv.ParseInt(good[from:to], 0, 64)
		changed := strconv.FormatInt(max(n+[]int64{-20, -2, -1, 1, 2}[random.IntN(5)], 0), 10)
		newer := device(t, good[:from]+changed+good[to:])
		breaks := false
		for _, choices := range configurations(older) {
			was, err := prmbuild.Build(older, choices)
			if err != nil {
				continue
			}
			is, err := prmbuild.Build(newer, choices)
			if breaks = err != nil || !bytes.Equal(was.SetPrm, is.SetPrm) || !bytes.Equal(was.ChkCfg, is.ChkCfg); breaks {
				break
			}
		}
		if changes := lint.Diff(older, newer); changes.Has(finding.Error) != breaks {
			t.Errorf("%q with %s: the builder says breaks=%v, Diff says:\n%v", line, changed, breaks, changes)
		}
	}
}

func TestTranslationsAreCompatible(t *testing.T) {
	byStem, pairs := map[string]reference.File{}, 0
	for _, f := range reference.Corpus(t) {
		stem := strings.ToLower(f.Name[:len(f.Name)-1])
		first, ok := byStem[stem]
		if !ok {
			byStem[stem] = f
			continue
		}
		if strings.Contains(brief(lint.CheckVariants([]lint.File{{Data: first.Data}, {Data: f.Data}})[1]), "variants-differ") {
			continue
		}
		pairs++
		if err := lint.Diff(device(t, string(first.Data)), device(t, string(f.Data))).Err(); err != nil {
			t.Errorf("%s and %s:\n%.600v", first.Name, f.Name, err)
		}
	}
	if pairs == 0 {
		t.Error("the corpus has no translations")
	}
}
