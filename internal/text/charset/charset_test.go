package charset_test

import (
	"testing"

	"github.com/gsdtool/gsdtool/internal/text/charset"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":              "Zähler 5€",
		"UTF-8 with mark":    "\xEF\xBB\xBFZähler 5€",
		"Windows-1252":       "Z\xE4hler 5\x80",
		"DOS end of file":    "Z\xE4hler 5\x80\x1A",
		"UTF-16LE with mark": "\xFF\xFEZ\x00\xE4\x00h\x00l\x00e\x00r\x00 \x005\x00\xAC\x20",
		"UTF-16LE":           "Z\x00\xE4\x00h\x00l\x00e\x00r\x00 \x005\x00\xAC\x20",
		"UTF-16BE":           "\x00Z\x00\xE4\x00h\x00l\x00e\x00r\x00 \x005\x20\xAC",
	} {
		if got := charset.Decode([]byte(data)); got != "Zähler 5€" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
