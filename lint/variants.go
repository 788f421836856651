package lint

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/parser"
)

var variantRules = []Rule{{
	Code: "variants-differ", Severity: finding.Warning,
	Summary: "Language variants, such as X.gsd and X.gse in one folder, differ in more than their texts.",
	Reason:  "The bytes, or what the user may choose, then depend on the language of the tool. The order of statements does not count.",
	Fix:     "Make the change in every variant. gsdtool diff shows what it means for a configuration.",
}}

// compareVariants reports the first statement that only one of the files has.
func compareVariants(first, p *pass) {
	if slices.EqualFunc(first.syntax.Statements, p.syntax.Statements, sameButText) {
		return
	}
	ours, theirs := facts(p.syntax), facts(first.syntax)
	extra, lacking := unmatched(ours, theirs), unmatched(theirs, ours)
	other := words.Quote(filepath.Base(first.syntax.Name))
	var f *finding.Finding
	switch {
	case len(extra) > 0:
		f = p.report(p.syntax.Pos(ours[extra[0]].statement), "apart from its text, this statement is not in %s", other)
		if len(lacking) > 0 {
			*f = f.Hintf("Compare line %d there. %s", first.syntax.Pos(theirs[lacking[0]].statement).Line, f.Hint)
		}
	case len(lacking) > 0:
		lost, pos := theirs[lacking[0]].statement, p.header()
		if len(ours) > 0 {
			pos = p.syntax.Pos(ours[min(lacking[0], len(ours)-1)].statement)
		}
		f = p.report(pos, "this file lacks the %s that %s has in line %d", words.Quote(cmp.Or(lost.Key, lost.Text)), other, first.syntax.Pos(lost).Line)
	default:
		return
	}
	if n := max(len(extra), len(lacking)); n > 1 {
		*f = f.Hintf("%d statements differ. %s", n, f.Hint)
	}
}

func sameButText(a, b parser.Statement) bool {
	return a.Index == b.Index && slices.Equal(a.Numbers, b.Numbers) && (a.Key == b.Key || strings.EqualFold(a.Key, b.Key)) &&
		(a.Spec == nil) == (b.Spec == nil) && (a.Spec == nil || sameSpec(a.Spec, b.Spec))
}

func sameSpec(a, b *parser.Spec) bool {
	return a.Default == b.Default && a.Range == b.Range && slices.Equal(a.Bits, b.Bits) && slices.Equal(a.Allowed, b.Allowed)
}

// fact is a statement without its text, within its block.
type fact struct {
	key       factKey
	statement *parser.Statement
}

type factKey struct {
	block, keyword, values string
	index                  int64
}

func facts(file *parser.File) []fact {
	all := make([]fact, 0, len(file.Statements))
	block, modules := "", 0
	for i := range file.Statements {
		s := &file.Statements[i]
		if s.Form == parser.Text && !s.Indexed || s.Form == parser.Broken || s.Form == parser.Unstructured {
			continue // nothing but text
		}
		key := factKey{keyword: strings.ToLower(s.Key), values: valuesKey(s), index: s.Index}
		switch key.keyword {
		case "module":
			modules++
			block = fmt.Sprint(modules)
		case "prmtext", "extuserprmdata", "unit_diag_area", "unitdiagtype":
			block = key.keyword + key.values
		case "endmodule", "endprmtext", "endextuserprmdata", "unit_diag_area_end", "endunitdiagtype":
			block = ""
			continue
		}
		key.block = block
		all = append(all, fact{key, s})
	}
	return all
}

func valuesKey(s *parser.Statement) string {
	if s.Spec != nil {
		return fmt.Sprint(*s.Spec)
	}
	key := make([]byte, 0, 64)
	for _, n := range s.Numbers {
		key = binary.AppendVarint(key, n)
	}
	return string(key)
}

// unmatched returns the indices of the facts that others lacks.
func unmatched(all, others []fact) []int {
	left := make(map[factKey]int, len(others))
	for _, f := range others {
		left[f.key]++
	}
	var indices []int
	for i, f := range all {
		if left[f.key]--; left[f.key] < 0 {
			indices = append(indices, i)
		}
	}
	return indices
}
