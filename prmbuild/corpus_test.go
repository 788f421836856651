package prmbuild_test

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/internal/reference"
	"github.com/gsdtool/gsdtool/model"
	"github.com/gsdtool/gsdtool/prmbuild"
)

func realFile(t *testing.T, name string) *model.Device {
	t.Helper()
	return load(t, reference.Path(t, "corpus", name))
}

func load(t *testing.T, name string) *model.Device {
	t.Helper()
	d, err := gsd.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func byNumber(numbers ...int) (names []string) {
	for _, n := range numbers {
		names = append(names, "#"+strconv.Itoa(n))
	}
	return names
}

func TestRecordings(t *testing.T) {
	for i, rec := range reference.Recordings(t) {
		t.Run(fmt.Sprint(i+1, "-", rec.File), func(t *testing.T) {
			d := realFile(t, rec.File)
			same := func(c prmbuild.Choices) {
				r, err := prmbuild.Build(d, c)
				if err != nil {
					t.Fatal(err)
				}
				if !bytes.Equal(r.Prm.User[rec.CompareFrom:], rec.UserPrmData[rec.CompareFrom:]) || !bytes.Equal(r.ChkCfg, rec.ChkCfg) {
					t.Errorf("got\n% X\n% X\nwant\n%v\n%v", r.Prm.User, r.ChkCfg, rec.UserPrmData, rec.ChkCfg)
				}
			}
			if rec.Defaults {
				same(prmbuild.Choices{Modules: byNumber(rec.Modules...)})
			}
			named, err := prmbuild.ChooseModules(d, byNumber(rec.Modules...))
			if err != nil {
				t.Fatal(err)
			}
			matched, err := prmbuild.Match(d, rec.ChkCfg, rec.UserPrmData)
			if err != nil {
				t.Fatal(err)
			}
			for _, modules := range [][]*model.Module{named, matched} {
				decoded := prmbuild.DecodeUser(d, modules, rec.UserPrmData)
				if decoded.Findings.Has(finding.Warning) {
					t.Fatal(decoded.Findings)
				}
				same(decoded.Choices())
			}
		})
	}
}

// placed returns the shortest configuration that has m in a slot that takes it.
func placed(d *model.Device, m *model.Module) []string {
	front, _ := prmbuild.ChooseModules(d, nil)
	var numbers []int
	for i, before := range front {
		if !before.Preset && prmbuild.SlotTakes(d, i+1, m) || before == m {
			break
		}
		numbers = append(numbers, before.Number)
	}
	return byNumber(append(numbers, m.Number)...)
}

// fitsNoSlot reports whether the file's own slots leave a module no place. The
// profile files of PROFIBUS PA list an empty module that their one slot excludes.
func fitsNoSlot(d *model.Device, m *model.Module) bool {
	for slot := 1; slot <= d.Limits.Modules; slot++ {
		if prmbuild.SlotTakes(d, slot, m) {
			return false
		}
	}
	return true
}

func TestEveryModuleBuilds(t *testing.T) {
	built, refused := 0, 0
	for _, f := range reference.Corpus(t) {
		d := realFile(t, f.Name)
		for _, m := range d.Modules {
			r, err := prmbuild.Build(d, prmbuild.Choices{Modules: placed(d, m)})
			if (err != nil) != fitsNoSlot(d, m) {
				t.Errorf("%s, module %d: %v", f.Name, m.Number, err)
			}
			if err != nil {
				refused++
				continue
			}
			built++
			if slices.ContainsFunc(r.Values, func(v prmbuild.Value) bool { return v.Role == model.SafetyCRC && v.Value != v.Default }) {
				t.Errorf("%s, module %d: F_Par_CRC is not the one that the vendor publishes", f.Name, m.Number)
			}
		}
	}
	t.Logf("%d modules built, %d refused", built, refused)
}
