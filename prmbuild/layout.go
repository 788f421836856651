package prmbuild

import (
	"slices"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/model"
)

// layOut fills the result with the modules' bytes and values at their
// defaults, and reports the defects that touch them.
func (r *Result) layOut(modules []*model.Module) {
	d := r.Device
	r.Prm.User = []byte{}
	seen := map[finding.Finding]bool{}
	r.place(0, &d.Parts, d.Fields(nil), nil, seen)
	if slices.ContainsFunc(modules, func(m *model.Module) bool { return m.Prm.Len+m.SafetyPrm.Len > 0 }) {
		r.Prm.User = append(r.Prm.User, JokerHeader(d)...)
	}
	fields := map[*model.Module][]model.Field{}
	for i, m := range modules {
		r.Slots = append(r.Slots, Slot{
			Number: i + 1, Module: m,
			InputOffset: r.InputLen, OutputOffset: r.OutputLen, PrmOffset: len(r.Prm.User), ExtOffset: len(r.ExtPrm),
		})
		r.ChkCfg = append(r.ChkCfg, m.Cfg...)
		r.InputLen += m.InputLen
		r.OutputLen += m.OutputLen
		if fields[m] == nil {
			fields[m] = d.Fields(m)
		}
		r.place(i+1, &m.Parts, fields[m], m.Defects, seen)
	}
}

func (r *Result) place(slot int, parts *model.Parts, fields []model.Field, defects finding.List, seen map[finding.Finding]bool) {
	start := [...]int{
		model.PrmArea:    len(r.Prm.User),
		model.SafetyArea: len(r.Prm.User) + parts.Prm.Len,
		model.ExtArea:    len(r.ExtPrm),
	}
	r.Prm.User = parts.SafetyPrm.AppendDefault(parts.Prm.AppendDefault(r.Prm.User))
	r.ExtPrm = parts.ExtPrm.AppendDefault(r.ExtPrm)
	for _, f := range fields {
		if f.Role != model.Overlaid {
			r.Values = append(r.Values, Value{Field: f, Slot: slot, At: start[f.Area] + f.Offset, Value: f.Default})
		}
	}
	for _, f := range slices.Concat(defects, parts.ParameterDefects()) {
		if !seen[f] {
			seen[f] = true
			r.report(f)
		}
	}
}

// JokerHeader returns the four octets that go between the device's part and the
// modules' parts of a device with a joker block, and nil for any other. They
// are left out if no module has parameters.
//
// The rule is inferred from real files; no recorded telegram confirms it.
func JokerHeader(device *model.Device) []byte {
	const toTheEnd, inExtPrm = 0xFF, 2
	joker, ok := device.Settings.Get("Jokerblock_Type")
	if !ok || !device.Settings.Flag("Jokerblock_supp") || joker.Body.Number("Jokerblock_Location", 0) == inExtPrm {
		return nil
	}
	return []byte{toTheEnd, byte(joker.Number), byte(joker.Body.Number("Jokerblock_Slot", 0)), 0}
}

// compute writes the values that are the tool's to give.
func (r *Result) compute() {
	for _, role := range []model.Role{model.SlotNumber, model.SafetyCRC} {
		for i := range r.Values {
			if v := &r.Values[i]; v.Role == role {
				if r.put(v, r.computed(v), Computed); role == model.SlotNumber {
					r.checkSlotNumber(v)
				}
			}
		}
	}
}

func (r *Result) checkSlotNumber(v *Value) {
	switch offset, _ := r.Device.Settings.Get("Modul_Offset"); {
	case offset.Broken && v.Slot > 0 && !r.failed():
		r.report(finding.Errorf("slot-number", "the module in slot %d needs its slot number, but Modul_Offset cannot be read", v.Slot).
			At(offset.Pos).Hintf("Correct the file: it is the number of the first slot, 0 or 1."))
	case !v.Allows(v.Value):
		r.report(finding.Errorf("slot-number", "the module in slot %d would get the slot number %d, but the file allows %v", v.Slot, v.Value, v.Allowed).
			Hintf("Put the module into another slot."))
	}
}

// computed returns what a slot number or a checksum must be.
func (r *Result) computed(v *Value) int64 {
	switch {
	case v.Role == model.SafetyCRC:
		var fields []model.Field
		for _, other := range r.Values {
			if other.Slot == v.Slot {
				fields = append(fields, other.Field)
			}
		}
		return int64(SafetyCRC(r.Prm.User[v.At-v.Offset:v.At], fields))
	case v.Slot == 0:
		return v.Default
	}
	return int64(r.Device.FirstSlotNumber() + v.Slot - 1)
}

func (r *Result) put(v *Value, value int64, source Source) {
	v.Value, v.Source = value, source
	v.Type.Put(r.bytesOf(v), value)
}
