package model

import "github.com/gsdtool/gsdtool/finding"

// The most that a file may hold. Each is at least ten times what real files
// have, and keeps the work that multiplies two of them within bounds.
const (
	maxModules    = 65_536
	maxSettings   = 2_000
	maxOwnEntries = 10_000
	maxSlots      = 1_000
	maxTexts      = 5_000
	maxListed     = 1_000
)

const codeTooLarge = "file-too-large"

// excess returns the first count that is beyond its limit.
func (d *Device) excess() (finding.Finding, bool) {
	texts, listed := 0, 0
	for _, l := range d.TextLists {
		texts = max(texts, len(l.Texts))
	}
	for _, p := range d.Parameters {
		listed = max(listed, len(p.Allowed.List))
	}
	for _, s := range d.Slots {
		listed = max(listed, len(s.Allowed.List))
	}
	for _, c := range [...]struct {
		what    string
		n, most int
	}{
		{"modules", len(d.Modules), maxModules},
		{"plain top-level keywords", len(d.Settings), maxSettings},
		{"constants and parameters outside modules", len(d.Prm.Entries) + len(d.SafetyPrm.Entries) + len(d.ExtPrm.Entries), maxOwnEntries},
		{"slots", len(d.Slots), maxSlots},
		{"texts in one list", texts, maxTexts},
		{"values in one list", listed, maxListed},
	} {
		if c.n > c.most {
			return finding.Errorf(codeTooLarge, "the file has %d %s, and at most %d are read", c.n, c.what, c.most).
				At(finding.Pos{File: d.File}).Hintf("Real GSD files have far fewer. Check that this is the right file."), true
		}
	}
	return finding.Finding{}, false
}
