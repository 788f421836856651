package gsd_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/internal/reference"
	"github.com/gsdtool/gsdtool/internal/text/charset"
	"github.com/gsdtool/gsdtool/model"
)

// allBytes lists every byte that a device contributes to a telegram.
func allBytes(t *testing.T, text string) string {
	t.Helper()
	d, err := gsd.Read("any name", strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	all := fmt.Appendf(nil, "%04X %X %d", d.Ident, d.Prm.AppendDefault(nil), len(d.Defects))
	for _, m := range d.Modules {
		all = fmt.Appendf(all, "\n%X %X %d", m.Cfg, m.SafetyPrm.AppendDefault(m.Prm.AppendDefault(nil)), len(m.Defects))
	}
	return string(all)
}

func sameHoweverSaved(t *testing.T, name string, data []byte) {
	t.Helper()
	want := allBytes(t, string(data))
	text := strings.ReplaceAll(charset.Decode(data), "\r\n", "\n")
	encoded := func(s string, err error) string {
		if err != nil {
			return text // The file holds a character that the encoding lacks.
		}
		return s
	}
	for how, variant := range map[string]string{
		"UTF-8":              text,
		"UTF-8 with a mark":  "\uFEFF" + text,
		"Windows-1252":       encoded(charmap.Windows1252.NewEncoder().String(text)),
		"UTF-16LE":           encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)),
		"UTF-16BE, no mark":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)),
		"CRLF":               strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(text, "\n", "\r"),
		"upper case":         strings.ToUpper(text),
		"lower case":         strings.ToLower(text),
		"0x1A":               text + "\x1a",
		"no last newline":    strings.TrimSpace(text),
		"text before header": "Module = \"not one\n<xml>\n" + text,
	} {
		if allBytes(t, variant) != want {
			t.Errorf("%s gives other bytes as %s", name, how)
		}
	}
}

func TestBundledHoweverSaved(t *testing.T) {
	for _, name := range gsd.Names() {
		source, _ := gsd.Source(name)
		sameHoweverSaved(t, name, source)
	}
}

func TestCorpusHoweverSaved(t *testing.T) {
	for _, f := range reference.Corpus(t) {
		if len(f.Data) < 64<<10 || !testing.Short() {
			sameHoweverSaved(t, f.Name, f.Data)
		}
	}
}

func TestIdentify(t *testing.T) {
	read := func(name, old, replacement string) *model.Device {
		source, _ := gsd.Source(name)
		d, err := gsd.Read("vendor.gsd", bytes.NewReader(bytes.ReplaceAll(source, []byte(old), []byte(replacement))))
		if err != nil {
			t.Fatal(err)
		}
		return d
	}
	if e := read("sick-atm90", "", "").Encoder; e == nil || e.Name != "sick-atm90" || e.Assumed {
		t.Errorf("a known ident number gives %+v", e)
	}
	for why, d := range map[string]*model.Device{"ident 0": read("ifm-rm30", "", ""), "a shared ident": read("kuebler-7068", "", "")} {
		if e := d.Encoder; e == nil || e.Name != "" || !e.Assumed || e.Revs != 4096 {
			t.Errorf("%s gives %+v", why, e)
		}
	}
	if e := read("sick-atm60", "DP_Encoder_class = 2", "DP_Encoder_class = 3").Encoder; e != nil {
		t.Errorf("a later profile gives %+v", e)
	}
}
