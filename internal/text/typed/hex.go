package typed

import (
	"encoding/hex"
	"fmt"
	"strings"
	"unicode"

	"github.com/gsdtool/gsdtool/internal/text/words"
)

// Hex reads bytes: "00 0A", "000a", "00,0A", "0x00, 0x0A", "00.0A", "16#0A",
// "B#16#0A", "0Ah" or "\x00\x0a", also between brackets or quotes.
func Hex(s string) ([]byte, error) {
	pieces := strings.FieldsFunc(strings.ReplaceAll(strings.ToLower(s), `\x`, " "), func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(",.:;-[]{}()\"'\uFEFF", r)
	})
	data := []byte{}
	for _, piece := range pieces {
		text, marked := cutHexMark(piece)
		if text = strings.ReplaceAll(text, "_", ""); len(text) == 1 && (marked || len(pieces) > 1) {
			text = "0" + text
		}
		more, err := hex.DecodeString(text)
		switch {
		case text == "" || strings.Trim(text, "0123456789abcdef") != "" || err != nil && len(text)%2 == 0:
			return nil, fmt.Errorf("%s at octet %d is not hexadecimal: write bytes as 00 0A", words.Quote(piece), len(data)+1)
		case err != nil:
			return nil, fmt.Errorf("%s at octet %d has an odd number of digits: a byte has two", words.Quote(piece), len(data)+1)
		}
		data = append(data, more...)
	}
	return data, nil
}

// Bytes prints as "00 0A", in text and in JSON.
type Bytes []byte

// String returns the bytes in upper-case hex with a blank between them.
func (b Bytes) String() string { return fmt.Sprintf("% X", []byte(b)) }

// MarshalText returns [Bytes.String].
func (b Bytes) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

// UnmarshalText reads what [Hex] reads.
func (b *Bytes) UnmarshalText(text []byte) (err error) {
	*b, err = Hex(string(text))
	return err
}
