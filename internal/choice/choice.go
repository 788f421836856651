// Package choice reads what a user chooses for a station. Command-line flags and
// the keys of a plant file both go through it, so they cannot drift apart.
package choice

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/typed"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/prmbuild"
	"github.com/gsdtool/gsdtool/profile"
)

// Station is a device and the choices for it.
type Station struct {
	Device      string // a bundled name, a path, or "-"; empty for the generic encoder
	As          string // a bundled name or the path of a description
	Steps, Revs uint32
	prmbuild.Choices
}

// Group sorts options by what they concern, so that a command can take some.
type Group uint8

// The groups of options.
const (
	Identity Group = 1 << iota // which device it is
	Modules
	Values // User_Prm_Data
	Header // the standard octets
	All    = Identity | Modules | Values | Header
)

// Option is one choice.
type Option struct {
	Name, Short string
	Usage       string // a word between backquotes names the value
	Group       Group
	Repeats     bool

	key     string                       // in a plant file, if that is not Name
	parse   func(*Station, string) error // or, if it takes no value:
	enabled func(*Station) *bool
}

// Key returns the option's key in a plant file.
func (o Option) Key() string { return cmp.Or(o.key, o.Name) }

// IsSwitch reports whether the option is just on or off.
func (o Option) IsSwitch() bool { return o.enabled != nil }

// Apply reads a value of the option into a station.
func (o Option) Apply(s *Station, value string) (problem finding.Finding, ok bool) {
	var err error
	if o.IsSwitch() {
		*o.enabled(s), err = strconv.ParseBool(value)
	} else {
		err = o.parse(s, value)
	}
	if err != nil {
		return finding.Errorf("bad-value", "for --%s, %v", o.Name, err), false
	}
	return finding.Finding{}, true
}

// Given is an option with a value as it was typed.
type Given struct {
	Option Option
	Value  string
}

// Options returns all choices.
func Options() []Option {
	return []Option{
		{Name: "module", Short: "m", key: "modules", Group: Modules, Repeats: true, parse: parseModule,
			Usage: "a module's `NAME` or number; repeat it, in slot order"},
		{Name: "set", Group: Values, Repeats: true, parse: parseSetting,
			Usage: "set a parameter: `[SLOT:]KEY=VALUE`, with a name or key and a number or text; repeatable"},
		{Name: "cpr", Group: Values, parse: count(func(s *Station, n int64) { s.CPR = uint64(n) }),
			Usage: "an encoder's `COUNTS` per revolution; alone, the range follows"},
		{Name: "cmr", Group: Values, parse: count(func(s *Station, n int64) { s.CMR = uint64(n) }),
			Usage: "an encoder's total measuring range, in `COUNTS`"},
		{Name: "ratio", Group: Values, parse: parseRatio,
			Usage: "an encoder's `COUNTS/REVS`, such as 400/3, instead of --cpr"},
		{Name: "step", Group: Values, parse: parseStep,
			Usage: "a linear encoder's measuring step, a `LENGTH` such as 1mm"},
		{Name: "ccw", Group: Values, enabled: func(s *Station) *bool { return &s.CCW },
			Usage: "count up counter-clockwise"},
		{Name: "endless", Group: Values, enabled: func(s *Station) *bool { return &s.Endless },
			Usage: "the axis turns without end, so a jump of the position is an error"},
		{Name: "as", Group: Identity, parse: func(s *Station, v string) error { s.As = v; return nil },
			Usage: "which encoder a vendor's file describes: a bundled `NAME`, or FILE.json"},
		{Name: "steps", Group: Identity, parse: count(func(s *Station, n int64) { s.Steps = uint32(n) }),
			Usage: "the encoder's physical `STEPS` per revolution"},
		{Name: "revs", Group: Identity, parse: count(func(s *Station, n int64) { s.Revs = uint32(n) }),
			Usage: "the encoder's physical `REVOLUTIONS`"},
		{Name: "watchdog", Group: Header, parse: parseWatchdog,
			Usage: "the watchdog `TIME`, rounded up; 0 is off (default 300ms)"},
		{Name: "min-tsdr", Group: Header, parse: number(0, math.MaxUint8, func(s *Station, n int64) { s.MinTsdr = new(uint8(n)) }),
			Usage: "the least response delay, in `BITS` (default 11)"},
		{Name: "sync", Group: Header, enabled: func(s *Station) *bool { return &s.Sync },
			Usage: "announce Sync commands"},
		{Name: "freeze", Group: Header, enabled: func(s *Station) *bool { return &s.Freeze },
			Usage: "announce Freeze commands"},
		{Name: "group", Group: Header, Repeats: true, parse: parseGroups,
			Usage: "the `GROUPS` 1 to 8 for Sync and Freeze, such as 1,3, or the octet in hex, 0x05"},
		{Name: "dpv1", Group: Values, enabled: func(s *Station) *bool { return &s.DPV1 },
			Usage: "set DPV1_Enable"},
		{Name: "fail-safe", Group: Values, enabled: func(s *Station) *bool { return &s.FailSafe },
			Usage: "set Fail_Safe"},
		{Name: "ident", Group: Header, parse: parseIdent,
			Usage: "the ident `NUMBER` to send instead of the file's, such as 0x5952"},
	}
}

func number(lo, hi int64, set func(*Station, int64)) func(*Station, string) error {
	return func(s *Station, text string) error {
		n, err := typed.IntIn(text, lo, hi)
		if err == nil {
			set(s, n)
		}
		return err
	}
}

func count(set func(*Station, int64)) func(*Station, string) error {
	return number(1, math.MaxUint32, set)
}

func parseModule(s *Station, text string) error {
	s.Modules = append(s.Modules, text)
	return nil
}

func parseSetting(s *Station, text string) error {
	key, value, ok := strings.Cut(text, "=")
	if !ok {
		return fmt.Errorf("%s has no =: write KEY=VALUE or SLOT:KEY=VALUE", words.Quote(text))
	}
	s.Set = append(s.Set, prmbuild.Setting{Key: key, Value: value})
	return nil
}

func parseRatio(s *Station, text string) error {
	counts, revs, ok := strings.Cut(text, "/")
	if !ok {
		return fmt.Errorf("%s has no /: write counts over revolutions, such as 400/3", words.Quote(text))
	}
	c, err := typed.IntIn(counts, 1, math.MaxUint32)
	if err != nil {
		return err
	}
	r, err := typed.IntIn(revs, 1, math.MaxUint32)
	if err == nil {
		s.Ratio = profile.Ratio{Counts: uint64(c), Revs: uint64(r)}
	}
	return err
}

func parseStep(s *Station, text string) error {
	nm, err := typed.Nanometres(text)
	if err == nil && nm == 0 {
		return errors.New("a step must be longer than 0")
	}
	s.StepNM = uint64(nm)
	return err
}

func parseWatchdog(s *Station, text string) error {
	d, err := typed.Duration(text)
	if err == nil {
		s.Watchdog = &d
	}
	return err
}

func parseIdent(s *Station, text string) error {
	ident, err := Ident(text)
	if err == nil {
		s.Ident = &ident
	}
	return err
}

// Ident reads an ident number.
func Ident(text string) (uint16, error) {
	n, err := typed.IntIn(text, 0, math.MaxUint16)
	if _, asHex := strconv.ParseUint(text, 16, 16); err != nil && asHex == nil {
		return 0, fmt.Errorf("%s looks hexadecimal: write 0x%s", words.Quote(text), text)
	}
	return uint16(n), err
}

func parseGroups(s *Station, text string) error {
	if strings.HasPrefix(strings.ToLower(strings.TrimSpace(text)), "0x") {
		return number(0, math.MaxUint8, func(s *Station, n int64) { s.Groups |= uint8(n) })(s, text)
	}
	for part := range strings.SplitSeq(text, ",") {
		n, err := typed.IntIn(part, 0, 8)
		if err != nil {
			return fmt.Errorf("%w: name groups 1 to 8, or give the whole octet in hex", err)
		}
		s.Groups |= uint8(1 << n >> 1)
	}
	return nil
}
