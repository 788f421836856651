package words

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Latin spells the letters of Western languages in ASCII: "Zähler" becomes
// "Zaehler" and "durée" "duree". Other scripts stay as they are.
func Latin(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return s
	}
	var b strings.Builder
	for _, r := range norm.NFC.String(s) {
		if spelt := spelling(r); spelt != "" {
			b.WriteString(spelt)
			continue
		}
		if base, _ := utf8.DecodeRuneInString(norm.NFKD.String(string(r))); base < utf8.RuneSelf {
			r = base
		}
		b.WriteRune(r)
	}
	return b.String()
}

func spelling(r rune) string {
	switch r {
	case 'ä', 'æ':
		return "ae"
	case 'ö', 'ø', 'œ':
		return "oe"
	case 'ü':
		return "ue"
	case 'Ä', 'Æ':
		return "Ae"
	case 'Ö', 'Ø', 'Œ':
		return "Oe"
	case 'Ü':
		return "Ue"
	case 'ß':
		return "ss"
	case 'µ':
		return "u"
	}
	return ""
}

// Slug returns the letters and digits of a name in lower case, with a hyphen
// between words: something to type in a shell without quotes.
func Slug(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(Latin(name)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "-")
}
