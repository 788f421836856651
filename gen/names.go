package gen

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/gsdtool/gsdtool/internal/text/words"
)

// The rules in this file decide the names in users' packages. A change to any of
// them breaks the code that uses those names.

const maxNameLen = 64 // in characters, before a prefix or a number is added

// camel returns the words of a text as part of an identifier. It may be empty,
// and need not start with a capital letter.
func camel(text string) string {
	var name string
	for _, word := range strings.FieldsFunc(spellSymbols(text), func(r rune) bool { return !isNamePart(r) && !unicode.IsMark(r) }) {
		if last, _ := utf8.DecodeLastRuneInString(name); unicode.IsDigit(last) && slices.Contains(units, unitSpelling(word)) {
			name += unitSpelling(word)
		} else {
			name = join(name, capitalise(word))
		}
		if runes := []rune(name); len(runes) >= maxNameLen {
			return strings.TrimSuffix(string(runes[:maxNameLen]), "_")
		}
	}
	return name
}

// isNamePart leaves out the Hangul fillers, which are letters that cannot be seen.
func isNamePart(r rune) bool {
	return unicode.IsDigit(r) || unicode.IsLetter(r) && !unicode.Is(unicode.Other_Default_Ignorable_Code_Point, r)
}

// join puts two parts of a name together, and keeps numbers apart: "2.1" is not "21".
func join(left, right string) string {
	last, _ := utf8.DecodeLastRuneInString(left)
	if first, _ := utf8.DecodeRuneInString(right); unicode.IsDigit(last) && unicode.IsDigit(first) {
		return left + "_" + right
	}
	return left + right
}

var initialisms = []string{"ccw", "cmr", "cpr", "cpu", "crc", "dp", "eeprom", "id", "io", "rpm"}

// units keep their small letter behind a number: 80 mV are not 80 MV.
var units = []string{"mA", "uA", "mV", "uV", "mW", "kW", "s", "ms", "us", "ns", "min", "h", "kHz", "m", "mm", "um", "nm", "bps", "kbps", "kBd", "kOhm", "rpm"}

// unitSpelling takes the Greek letter mu for the micro sign, as vendors do.
func unitSpelling(word string) string { return words.Latin(strings.Replace(word, "μ", "µ", 1)) }

func capitalise(word string) string {
	const longestAbbreviation = 4
	switch lower := strings.ToLower(word); {
	case slices.Contains(initialisms, lower):
		return strings.ToUpper(word)
	case strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsUpper(r) && r != 'ß' }):
	case utf8.RuneCountInString(word) > longestAbbreviation || words.Latin(word) != word: // It is a word in capitals.
		word = lower
	}
	runes := slices.DeleteFunc([]rune(words.Latin(word)), func(r rune) bool { return !isNamePart(r) })
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
}

type respelling struct {
	pattern *regexp.Regexp
	with    string
}

var respellings = sync.OnceValue(func() []respelling {
	return []respelling{
		{regexp.MustCompile(`\*\*+|\+\++|--+|<<+|>>+|%%+|[-=]>|<-`), " "}, // rulers and arrows
		{regexp.MustCompile(`<(\pL[^<>]*)>`), " $1 "},                     // brackets
		{regexp.MustCompile(`<>|><|!=|≠`), " Not "},
		{regexp.MustCompile(`<=|≤`), " AtMost "},
		{regexp.MustCompile(`>=|≥`), " AtLeast "},
		{regexp.MustCompile(`[Bb]it/s\b`), "bps"},
		{regexp.MustCompile(`\+ ?/? ?-|-/\+|±`), " PlusMinus "},
		{regexp.MustCompile(`(\d ?[\pL%°]{0,3}) *(?:\.\.+|…) *([-+]?\d)`), "$1 To $2"},
		{regexp.MustCompile(`(^|[ (=:/])-(\d)`), "$1 Minus $2"},
	}
})

var symbols = sync.OnceValue(func() *strings.Replacer {
	return strings.NewReplacer("*", " Star ", "+", " Plus ", "%", " Percent ", "&", " And ", "<", " Below ", ">", " Above ", "°", " Deg ", "º", " Deg ", "'", "")
})

// spellSymbols turns into words the signs that are often all that tells two names apart.
func spellSymbols(text string) string {
	if strings.ContainsAny(text, "*+-<>%±.…!≠≤≥/") {
		for _, r := range respellings() {
			text = r.pattern.ReplaceAllString(text, r.with)
		}
	}
	return symbols().Replace(text)
}

// exported returns a text as an exported identifier. The prefix goes in front of
// one that would start with a digit, or with a script that has no capitals.
func exported(prefix, text string) string {
	name := camel(text)
	if first, _ := utf8.DecodeRuneInString(name); !unicode.IsUpper(first) {
		return join(prefix, name)
	}
	return name
}

// startsWithWord reports whether name is word, or continues it with another word.
func startsWithWord(name, word string) bool {
	rest, ok := strings.CutPrefix(name, word)
	return ok && (rest == "" || rest[0] < 'a' || rest[0] > 'z')
}

var channelNumber = sync.OnceValue(func() *regexp.Regexp {
	const (
		channel = `(?i:(?:channel|chan|ch|kanal|canale?|voie)(?:[ .]*(?:group|gruppe|gr))?|kgr|gr[cv]|porta?)`
		letter  = `[AD]?[IOQEA]|[CKV]`
		number  = `[ ._]*\d\d?(?:[/-]\d+)?\b`
	)
	return regexp.MustCompile(`\b(?:` + channel + `|` + letter + `)` + number + `|(?:\s\d+|\.\d\d)\W*$`)
})

// withoutChannel drops from a parameter's name what only says which of several
// channels it is for, to name the type that they share.
func withoutChannel(name string) string {
	if rest := channelNumber().ReplaceAllString(name, " "); strings.ContainsFunc(rest, unicode.IsLetter) {
		return rest
	}
	return name
}

// scope hands out unique names. Whoever asks first gets the plain name, so names
// are asked for in the order of the GSD file: what is appended to it comes last.
type scope struct {
	taken map[string]bool
	tried map[string]int // the last number put behind a name
}

func newScope(reserved ...string) *scope {
	s := &scope{taken: map[string]bool{}, tried: map[string]int{}}
	s.reserve(reserved...)
	return s
}

func (s *scope) reserve(names ...string) {
	for _, name := range names {
		s.taken[name] = true
	}
}

// claim returns wanted, or else wanted with the next free number from 2 on.
func (s *scope) claim(wanted string) string {
	return s.claimFamily(wanted, func(name string) []string { return []string{name} })
}

// claimFamily is claim for a name from which others are derived. All of them are
// taken, whether or not this run has a use for each.
func (s *scope) claimFamily(wanted string, family func(name string) []string) string {
	name := wanted
	for slices.ContainsFunc(family(name), func(n string) bool { return s.taken[n] }) {
		s.tried[wanted] = max(s.tried[wanted], 1) + 1
		name = join(wanted, strconv.Itoa(s.tried[wanted]))
	}
	s.reserve(family(name)...)
	return name
}

// all returns the names that are taken, in no order.
func (s *scope) all() []string { return slices.Collect(maps.Keys(s.taken)) }
