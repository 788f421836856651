package lint

import (
	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/model"
)

var diagRules = []Rule{
	{
		Code: "diag-past-length", Severity: finding.Warning, check: diagPastLength,
		Summary: "A diagnosis bit or area lies beyond Max_Diag_Data_Len.",
		Reason:  "Its text can never show, or the master's buffer is too small for the diagnosis.",
		Fix:     "Raise Max_Diag_Data_Len, which counts the six standard octets and the block's header, or correct the bit.",
	},
	{
		Code: "bad-diag-area", Severity: finding.Warning, check: badAreas,
		Summary: "A diagnosis area ends before it starts, or is wider than 16 bits.",
		Reason:  "Tools cannot read a value from it.",
		Fix:     "Write the lower bit first, and keep to 16 bits.",
	},
	{
		Code: "diag-value-range", Severity: finding.Warning, check: areaValues,
		Summary: "A value does not fit its diagnosis area.",
		Reason:  "Its text can never show. Values count from the area's first bit, not from the byte's.",
		Fix:     "Correct the value, or widen the area.",
	},
	{
		Code: "duplicate-diag", Severity: finding.Warning, check: duplicateDiag,
		Summary: "A diagnosis bit, value or channel error has two different texts.",
		Reason:  "Tools differ in which they show, so a fault may be reported as another.",
		Fix:     "Correct the number, or remove one text.",
	},
}

const (
	diagBlockStart = 6 + 1 // the standard octets and the block's header
	widestArea     = 16
)

func (p *pass) eachDiag(visit func(*model.DiagTexts)) {
	visit(&p.device.Diag)
	for i := range p.device.TypedDiag {
		visit(&p.device.TypedDiag[i])
	}
}

func (p *pass) eachArea(visit func(model.DiagArea)) {
	p.eachDiag(func(t *model.DiagTexts) {
		for _, a := range t.Areas {
			visit(a)
		}
	})
}

// diagPastLength reports the farthest bit only: the cause is one length.
func diagPastLength(p *pass) {
	length := p.device.Limits.DiagLen
	farthest, pos, count := 0, finding.Pos{}, 0
	note := func(bit int, at finding.Pos) {
		if diagBlockStart+bit/8 >= length {
			if count++; bit >= farthest {
				farthest, pos = bit, at
			}
		}
	}
	p.eachDiag(func(t *model.DiagTexts) {
		for _, texts := range [][]model.Text{t.Bits, t.NotBits} {
			for _, bit := range texts {
				note(int(bit.Value), bit.Pos)
			}
		}
	})
	p.eachArea(func(a model.DiagArea) {
		if a.Last-a.First < widestArea { // else its end is the mistake
			note(a.Last, a.Pos)
		}
	})
	if count == 0 || length < diagBlockStart-1 || length < p.encoderDiagLen() || p.damaged {
		return
	}
	f := p.report(pos, "bit %d needs %d bytes of diagnosis, but %s", farthest, diagBlockStart+farthest/8+1, p.limitText("Max_Diag_Data_Len", length))
	if count > 1 {
		*f = f.Hintf("%d bits and areas lie beyond that length. %s", count, f.Hint)
	}
}

func badAreas(p *pass) {
	p.eachArea(func(a model.DiagArea) {
		switch width := a.Last - a.First + 1; {
		case width < 1:
			p.report(a.Pos, "the area %d-%d ends before it starts", a.First, a.Last)
		case width > widestArea:
			p.report(a.Pos, "the area %d-%d has %d bits, but a value has at most %d", a.First, a.Last, width, widestArea)
		}
	})
}

func areaValues(p *pass) {
	p.eachArea(func(a model.DiagArea) {
		width := a.Last - a.First + 1
		for _, v := range a.Values {
			if width >= 1 && width <= widestArea && v.Value >= 1<<width {
				p.report(v.Pos, "the value %d does not fit the area %d-%d, which holds 0..%d", v.Value, a.First, a.Last, 1<<width-1)
				return
			}
		}
	})
}

func duplicateDiag(p *pass) {
	p.eachDiag(func(t *model.DiagTexts) {
		p.reportClash("bit", t.Bits)
		p.reportClash("bit", t.NotBits)
	})
	p.eachArea(func(a model.DiagArea) { p.reportClash("the value", a.Values) })
	p.reportClash("channel error", p.device.ChannelErrors)
	for _, m := range p.device.Modules {
		p.reportClash("channel error", m.ChannelErrors)
	}
}
