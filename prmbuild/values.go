package prmbuild

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/suggest"
	"github.com/gsdtool/gsdtool/internal/text/typed"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

// parseValue reads a number or one of a field's texts. The finding is an error
// if there is no such value, a warning if the reading is not the only one, and
// otherwise zero.
func parseValue(f model.Field, s string) (int64, finding.Finding) {
	s, quoted := unquote(s)
	choices := f.Choices()
	texts := slices.DeleteFunc(slices.Clone(choices), func(t model.Text) bool { return t.Text != s })
	if len(texts) == 0 {
		texts = slices.DeleteFunc(slices.Clone(choices), func(t model.Text) bool { return !strings.EqualFold(words.Tidy(t.Text), words.Tidy(s)) })
	}
	number, err := typed.Int(s)
	_, notPlain := strconv.Atoi(s)
	switch {
	case err == nil && f.Allows(number) && (len(texts) == 0 || notPlain == nil && !quoted):
		if len(texts) > 0 && !slices.ContainsFunc(texts, func(t model.Text) bool { return t.Value == number }) {
			return number, finding.Warningf("ambiguous-value", "%s is taken as a number, although it is also the text of %s's value %d", s, words.Quote(f.Name), texts[0].Value).
				Hintf("Write 0x%X for the number, or '\"%s\"' for the text.", number, s)
		}
		return number, finding.Finding{}
	case len(texts) == 1:
		return texts[0].Value, finding.Finding{}
	case len(texts) > 1:
		return 0, finding.Errorf("ambiguous-value", "%d values of %s have the text %s, so give the number", len(texts), words.Quote(f.Name), words.Quote(s)).
			Hintf("%s", allowedHint(f))
	case err == nil:
		return number, outOfRange(f, number)
	}
	if on := slices.Index([]string{"off", "on", "no", "yes", "false", "true"}, strings.ToLower(s)); on >= 0 && f.Type.Bits == 1 && len(choices) == 0 && f.Allows(int64(on%2)) {
		return int64(on % 2), finding.Finding{}
	}
	return 0, unknownValue(f, s, err)
}

func unknownValue(f model.Field, s string, notNumber error) finding.Finding {
	var names []string
	for _, t := range f.Choices() {
		names = append(names, t.Text)
	}
	if len(names) == 0 && notNumber != nil {
		return finding.Errorf("bad-value", "for %s, %v", words.Quote(f.Name), notNumber).Hintf("%s", allowedHint(f))
	}
	return finding.Errorf("bad-value", "%s has no value %s", words.Quote(f.Name), words.Quote(s)).
		Hintf("%s", strings.TrimSpace(words.DidYouMean(suggest.Near(s, names))+"\n"+allowedHint(f)))
}

func outOfRange(f model.Field, value int64) finding.Finding {
	return finding.Errorf("out-of-range", "%s cannot be %d", words.Quote(f.Name), value).Hintf("%s", allowedHint(f))
}

// allowedHint says which values a field takes.
func allowedHint(f model.Field) string {
	allowed, whole := f.Allowed, f.Type.Values()
	if allowed.List == nil {
		allowed.Min, allowed.Max = max(allowed.Min, whole.Min), min(allowed.Max, whole.Max)
	}
	hint := fmt.Sprintf("It takes %v", allowed)
	if f.Words != nil && f.Words[0].Allowed.Min != f.Words[0].Allowed.Max && (f.Words[1].Allowed.Min != 0 || f.Words[1].Allowed.Max != 0xFFFF) {
		hint += fmt.Sprintf(", with a low word of %v", f.Words[1].Allowed)
	}
	var texts []string
	for _, t := range f.Choices() {
		texts = append(texts, fmt.Sprintf("%d = %s", t.Value, words.Quote(t.Text)))
	}
	if len(texts) > 0 {
		hint += ": " + strings.Join(words.First(texts, 24), ", ")
	}
	return hint + "."
}
