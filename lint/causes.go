package lint

import (
	"slices"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
)

// This file makes one finding of two that one slip explains.

func (p *pass) joinCauses() {
	if !p.damaged {
		return
	}
	p.joinDoubledOpeners()
	var parameters, lists []definition
	for _, param := range p.device.Parameters {
		parameters = append(parameters, definition{param.Number, param.Pos})
	}
	for _, list := range p.device.TextLists {
		lists = append(lists, definition{list.Number, list.Pos})
	}
	p.joinMisnumbered("parameter", "ExtUserPrmData", parameters)
	p.joinMisnumbered("text-list", "PrmText", lists)
}

// joinDoubledOpeners handles a block's first line that stands twice, which
// reads as an unclosed block and its duplicate.
func (p *pass) joinDoubledOpeners() {
	all := p.syntax.Statements
	doubled := map[int]bool{}
	for i := range p.findings {
		f := &p.findings[i]
		at := statementAt(p.syntax, f.Line)
		if f.Code != "unclosed-block" || at < 0 || at+1 >= len(all) {
			continue
		}
		if a, b := &all[at], &all[at+1]; a.Key == b.Key && a.Text == b.Text && slices.Equal(a.Numbers, b.Numbers) {
			line := p.syntax.Pos(b).Line
			*f, doubled[line] = f.Hintf("Line %d repeats this one. Remove it.", line), true
		}
	}
	p.findings = slices.DeleteFunc(p.findings, func(f finding.Finding) bool {
		return doubled[f.Line] && strings.HasPrefix(f.Code, "duplicate-")
	})
}

type definition struct {
	number int
	pos    finding.Pos
}

// joinMisnumbered handles a definition that has another's number, which leaves
// its own undefined. It must stand where that number would in the sequence.
func (p *pass) joinMisnumbered(kind, keyword string, all []definition) {
	duplicate, undefined := p.only("duplicate-"+kind), p.only("undefined-"+kind)
	if duplicate < 0 || undefined < 0 {
		return
	}
	use := p.syntax.Statements[statementAt(p.syntax, p.findings[undefined].Line)]
	second := slices.IndexFunc(all, func(d definition) bool { return d.pos == p.findings[duplicate].Pos })
	if second < 0 || len(use.Numbers) != 1 {
		return
	}
	number, missing := all[second].number, int(use.Numbers[0])
	first := slices.IndexFunc(all, func(d definition) bool { return d.number == number })
	for _, pair := range [][2]int{{second, first}, {first, second}} {
		if inSequence(all, pair[0], missing) {
			p.findings[duplicate] = finding.Errorf("duplicate-"+kind, "%s %d is defined in line %d too, and there is no %[1]s %[4]d", keyword, number, all[pair[1]].pos.Line, missing).
				At(all[pair[0]].pos).Hintf("This one is probably meant to be %d, which line %d refers to.", missing, p.findings[undefined].Line)
			p.findings = slices.Delete(p.findings, undefined, undefined+1)
			return
		}
	}
}

// inSequence reports whether a number fits the neighbours of definition i.
func inSequence(all []definition, i, number int) bool {
	hasBefore, hasAfter := i > 0, i+1 < len(all)
	return hasBefore && all[i-1].number+1 == number || hasAfter && all[i+1].number-1 == number ||
		hasBefore && hasAfter && all[i-1].number < number && number < all[i+1].number
}

// only returns the index of the finding with a code, or -1 unless there is just one.
func (p *pass) only(code string) int {
	has := func(f finding.Finding) bool { return f.Code == code }
	if i := slices.IndexFunc(p.findings, has); !slices.ContainsFunc(p.findings[i+1:], has) {
		return i
	}
	return -1
}
