package lint

import (
	"slices"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

var unusedRules = []Rule{
	{
		Code: "unused-parameter", Severity: finding.Warning, check: unusedParameters, needsEnd: true,
		Summary: "No reference places a parameter.",
		Reason: "The user cannot set it, so a reference may be lost or wrong. Where more than three are unused, the file " +
			"evidently shares its definitions with others, and they are only notes.",
		Fix: "Place it with Ext_User_Prm_Data_Ref, or remove it.",
	},
	{
		Code: "unused-text-list", Severity: finding.Warning, check: unusedTextLists, needsEnd: true,
		Summary: "No parameter uses a PrmText.",
		Reason:  "A Prm_Text_Ref may be lost or wrong. Where more than three are unused, they are only notes.",
		Fix:     "Use it with Prm_Text_Ref, or remove it.",
	},
}

// numberSet holds numbers of parameters, text lists or module references.
type numberSet [1 << 16 / 64]uint64

func (s *numberSet) add(n int)      { s[uint16(n)/64] |= 1 << (uint16(n) % 64) }
func (s *numberSet) has(n int) bool { return s[uint16(n)/64]&(1<<(uint16(n)%64)) != 0 }

func unusedParameters(p *pass) {
	var used numberSet
	p.eachPart(func(_ *model.Module, parts *model.Parts, area model.Area) {
		for _, e := range parts.Part(area).Entries {
			if e.Parameter != nil {
				used.add(e.Parameter.Number)
			}
		}
	})
	unused := slices.DeleteFunc(slices.Clone(p.device.Parameters), func(param *model.Parameter) bool { return used.has(param.Number) })
	if len(unused) == 1 {
		p.suggest("undefined-parameter", "No reference places parameter %d in line %d.", unused[0].Number, unused[0].Pos.Line)
	}
	if p.damaged || p.found("encoder-layout", "field-overlap", "stray-offset", "prm-gap", "safety-crc") {
		return
	}
	first := len(p.findings)
	for _, param := range unused {
		p.report(param.Pos, "no reference places parameter %d, %s", param.Number, words.Quote(param.Name))
	}
	excuseIfMany(p.findings[first:])
}

// suggest points the findings about an undefined number to the one definition
// that is left over, since the two probably belong together.
func (p *pass) suggest(code, format string, number, line int) {
	for i := range p.findings {
		if f := &p.findings[i]; f.Code == code {
			*f = f.Hintf(format+" %s", number, line, f.Hint)
		}
	}
}

// excuseIfMany makes notes of findings that are too many to be slips.
func excuseIfMany(unused finding.List) {
	const mostSlips = 3
	for i := 0; i < len(unused) && len(unused) > mostSlips; i++ {
		unused[i].Severity = finding.Note
	}
}

func unusedTextLists(p *pass) {
	var used numberSet
	for _, param := range p.device.Parameters {
		if param.Texts != nil {
			used.add(param.Texts.Number)
		}
	}
	unused := slices.DeleteFunc(slices.Clone(p.device.TextLists), func(list *model.TextList) bool { return used.has(list.Number) })
	if len(unused) == 1 {
		p.suggest("undefined-text-list", "No parameter uses PrmText %d in line %d.", unused[0].Number, unused[0].Pos.Line)
	}
	if p.damaged || p.found("default-without-text") {
		return
	}
	first := len(p.findings)
	for _, list := range unused {
		p.report(list.Pos, "no parameter uses PrmText %d", list.Number)
	}
	excuseIfMany(p.findings[first:])
}
