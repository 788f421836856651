package lint

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

// layout is what a device or a module adds to the telegrams. The offsets of its
// fields count from the start of prm or, for the second telegram, of ext.
type layout struct {
	prm, ext  []byte // the defaults
	fields    []model.Field
	constants model.Part // the entries behind prm, to point at
	firstSlot int
	pos       finding.Pos
}

func layoutOf(d *model.Device, m *model.Module) layout {
	parts, pos := &d.Parts, finding.Pos{File: d.File}
	if m != nil {
		parts, pos = &m.Parts, m.Pos
	} else if len(d.Prm.Entries) > 0 {
		pos = d.Prm.Entries[0].Pos
	}
	l := layout{
		prm: parts.SafetyPrm.AppendDefault(parts.Prm.AppendDefault(nil)), ext: parts.ExtPrm.AppendDefault(nil),
		constants: parts.Prm, pos: pos,
	}
	if m != nil {
		l.firstSlot = d.FirstSlotNumber()
	}
	for _, f := range d.Fields(m) {
		if f.Area == model.SafetyArea {
			f = shifted(f, model.PrmArea, parts.Prm.Len)
		}
		if f.Role != model.Overlaid {
			l.fields = append(l.fields, f)
		}
	}
	return l
}

func shifted(f model.Field, area model.Area, by int) model.Field {
	f.Area, f.Offset, f.Words = area, f.Offset+by, slices.Clone(f.Words)
	for i, word := range f.Words {
		f.Words[i] = shifted(word, area, by)
	}
	return f
}

// then returns a device's layout followed by a module's.
func (l layout) then(m layout) layout {
	both := layout{prm: slices.Concat(l.prm, m.prm), ext: slices.Concat(l.ext, m.ext), fields: slices.Clone(l.fields), firstSlot: m.firstSlot, pos: m.pos}
	for _, f := range m.fields {
		both.fields = append(both.fields, shifted(f, f.Area, len(l.telegram(f.Area))))
	}
	return both
}

func (l layout) telegram(area model.Area) []byte {
	if area == model.ExtArea {
		return l.ext
	}
	return l.prm
}

// fieldKey identifies a field by some of its properties.
type fieldKey struct {
	name          string
	number        int
	area          model.Area
	lastByte, bit int // where its least significant bit is
}

func placeOf(f model.Field) fieldKey {
	return fieldKey{area: f.Area, lastByte: f.Offset + f.Type.Len() - 1, bit: f.Type.FirstBit}
}

func matchFields(older, newer []model.Field) []int {
	named := func(f model.Field, key fieldKey) fieldKey {
		key.name = sameName(f.Name)
		return key
	}
	return match(older, newer,
		func(f model.Field) fieldKey { return named(f, placeOf(f)) },
		func(f model.Field) fieldKey { return named(f, fieldKey{number: f.Number}) },
		func(f model.Field) fieldKey { return named(f, fieldKey{}) },
		placeOf,
	)
}

// isFree reports whether a field's bits can differ from its default.
func isFree(f model.Field) bool {
	return f.Settable() && hasChoice(f.Parameter) || f.Role == model.SlotNumber || f.Role == model.SafetyCRC
}

// layouts compares the bytes of the device or of a module, and their fields.
func (c *comparison) layouts(m *model.Module, was, is layout) {
	was.fields, is.fields = splitWords(was.fields, is.fields), splitWords(is.fields, was.fields)
	pairs := matchFields(was.fields, is.fields)
	// Bits whose change a finding explains are made equal, so that what still
	// differs in the end is a change of the constants.
	explain := func(f model.Field) {
		for _, l := range []layout{was, is} {
			if data := l.telegram(f.Area); f.Offset+f.Type.Len() <= len(data) {
				f.Type.Put(data[f.Offset:], 0)
			}
		}
	}
	for i, f := range was.fields {
		switch {
		case pairs[i] >= 0:
			if g := is.fields[pairs[i]]; c.field(m, f, g) || f.Role == g.Role && f.Role >= model.SlotNumber {
				explain(f)
				explain(g)
			}
			if f.Role == model.SlotNumber && was.firstSlot != is.firstSlot {
				c.breaks("constant-changed", c.at("Modul_Offset"), "the slot numbers in the parameters start at %d instead of %d", is.firstSlot, was.firstSlot)
			}
		case f.Role == model.StatusBit && c.older.Supports.DPV1 != c.newer.Supports.DPV1: // reported as that
		case isFree(f):
			c.breaks("parameter-removed", f.Pos, "%s no longer has the parameter %s", owner(m), words.Quote(f.Name))
			explain(f)
		}
	}
	for _, g := range unpaired(is.fields, pairs) {
		if g.Role >= model.SlotNumber && m != nil {
			c.breaks("field-changed", g.Pos, "%s now has %s, whose value a tool computes", owner(m), words.Quote(g.Name))
			explain(g)
		} else {
			c.harmless("parameter-added", g.Pos, "%s has the new parameter %s", owner(m), words.Quote(g.Name))
		}
	}
	c.bytes(m, "parameters", was.prm, is.prm, is)
	c.bytes(m, "second parameter telegram", was.ext, is.ext, layout{pos: is.pos})
}

// splitWords takes a high and a low word apart again, since it is their names
// that join them, unless the other version has one 32-bit parameter for both.
func splitWords(fields, others []model.Field) []model.Field {
	whole := map[fieldKey]bool{}
	for _, f := range others {
		whole[placeOf(f)] = f.Type.Bits == 32 && f.Words == nil
	}
	var split []model.Field
	for _, f := range fields {
		if f.Words == nil || whole[placeOf(f)] {
			split = append(split, f)
		} else {
			split = append(split, f.Words...)
		}
	}
	return split
}

func (c *comparison) bytes(m *model.Module, what string, was, is []byte, l layout) {
	if len(was) != len(is) {
		c.breaks("length-changed", l.pos, "%s has %s of %s instead of %d", owner(m), words.Count(len(is), "byte"), what, len(was))
		return
	}
	for at := range was {
		if was[at] == is[at] {
			continue
		}
		pos := l.pos
		if e := lastWriter(l.constants, at, was[at]^is[at]); e != nil {
			pos = e.Pos
		}
		c.breaks("constant-changed", pos, "offset %d in the %s of %s changes from 0x%02X to 0x%02X", at, what, owner(m), was[at], is[at])
		return
	}
}

func where(f model.Field) string { return fmt.Sprintf("%v at offset %d", f.Type, f.Offset) }

// field compares a field with what it has become, and reports whether a
// finding covers its bits.
func (c *comparison) field(m *model.Module, f, g model.Field) bool {
	name := words.Quote(g.Name)
	// A wider or narrower field gives the same bytes, unless a sign is extended.
	moved := placeOf(f) != placeOf(g) || f.Type.Bits != g.Type.Bits && f.Allowed.Min < 0
	switch {
	case moved && isFree(f):
		c.breaks("field-moved", g.Pos, "%s of %s moves from %s to %s", name, owner(m), where(f), where(g))
		return true
	case moved:
		return false
	case max(f.Role, model.StatusBit) != max(g.Role, model.StatusBit):
		c.breaks("field-changed", g.Pos, "a tool %s computes %s of %s", nowOrNoLonger(g.Role > model.StatusBit), name, owner(m))
		return true
	}
	if pair := [2]*model.Parameter{f.Parameter, g.Parameter}; !c.compared[pair] {
		c.compared[pair] = true
		c.definition(f, g)
	}
	return f.Default != g.Default
}

// definition compares what holds wherever a parameter is placed.
func (c *comparison) definition(f, g model.Field) {
	name, pos := words.Quote(g.Name), cmp.Or(g.TypePos, g.Pos)
	if sameName(f.Name) != sameName(g.Name) {
		c.harmless("parameter-renamed", cmp.Or(g.Parameter.Pos, g.Pos), "parameter %s is now called %s", words.Quote(f.Name), name)
	}
	switch {
	case f.Role == model.SafetyCRC:
		return
	case f.Role == model.SlotNumber || f.DefaultDefects.Has(finding.Error):
	case c.newDefects(nil, g.DefaultDefects):
	case f.Default != g.Default:
		c.breaks("default-changed", pos, "the default of %s changes from %d to %d", name, f.Default, g.Default)
	}
	was, is := usable(f), usable(g)
	switch {
	case !isFree(f):
		return
	case f.Settable() && !g.Settable():
		c.breaks("range-narrowed", pos, "%s can no longer be changed", name)
	case !within(was, is) || g.Words != nil && !wordsTake(g, was):
		c.breaks("range-narrowed", pos, "%s allows %v instead of %v", name, is, was)
	case !within(is, was):
		c.harmless("range-widened", pos, "%s allows %v instead of %v", name, is, was)
	}
	c.texts(f, g)
}

// usable returns the allowed values that the type can hold.
func usable(f model.Field) model.Values {
	whole, v := f.Type.Values(), f.Allowed
	v.Min, v.Max = max(v.Min, whole.Min), min(v.Max, whole.Max)
	if v.List != nil {
		v.List = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(v.List))), func(n int64) bool { return !whole.Has(n) })
	}
	return v
}

// within reports whether all of a is in b. Lists must be sorted.
func within(a, b model.Values) bool {
	if a.Min < b.Min || a.Max > b.Max {
		return false
	}
	if b.List == nil {
		return true
	}
	if a.List == nil {
		from, _ := slices.BinarySearch(b.List, a.Min)
		to, _ := slices.BinarySearch(b.List, a.Max+1)
		return int64(to-from) == a.Max-a.Min+1
	}
	return !slices.ContainsFunc(a.List, func(n int64) bool {
		_, ok := slices.BinarySearch(b.List, n)
		return !ok
	})
}

// wordsTake reports whether a pair of words takes values whose high words differ.
func wordsTake(g model.Field, values model.Values) bool {
	low := g.Words[1].Allowed
	return values.Min>>16 == values.Max>>16 || low.Min == 0 && low.Max >= 0xFFFF
}

// sameTexts remembers its answers, since many parameters share a list.
func (c *comparison) sameTexts(a, b *model.TextList) bool {
	if a == nil || b == nil {
		return a == b
	}
	same, known := c.equalLists[[2]*model.TextList{a, b}]
	if !known {
		same = slices.EqualFunc(a.Texts, b.Texts, func(x, y model.Text) bool { return x.Value == y.Value && x.Text == y.Text })
		c.equalLists[[2]*model.TextList{a, b}] = same
	}
	return same
}

// texts finds a text that has come to stand for another value. A user who
// chose it by name would get other bytes.
func (c *comparison) texts(f, g model.Field) {
	if c.sameTexts(f.Texts, g.Texts) {
		return
	}
	was, is := f.Choices(), g.Choices()
	values, texts := map[string]int64{}, map[int64]string{}
	for _, t := range is {
		values[sameName(t.Text)], texts[t.Value] = t.Value, sameName(t.Text)
	}
	before := map[int64]string{}
	for _, t := range was {
		before[t.Value] = sameName(t.Text)
	}
	pos, changed := cmp.Or(g.TypePos, g.Pos), len(was) != len(is) && within(usable(f), usable(g)) && within(usable(g), usable(f))
	for _, t := range was {
		text := sameName(t.Text)
		if texts[t.Value] == text {
			continue
		}
		if value, kept := values[text]; kept && before[value] != text {
			c.breaks("choice-changed", g.Texts.Pos, "the choice %s of %s stands for %d instead of %d", words.Quote(t.Text), words.Quote(g.Name), value, t.Value)
			return
		}
		changed = changed || g.Allows(t.Value)
	}
	if changed {
		c.harmless("text-changed", pos, "the texts of %s change", words.Quote(g.Name))
	}
}
