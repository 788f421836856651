package dp

import (
	"fmt"
	"strconv"
	"strings"
)

// Baud is a transmission rate in bit/s.
type Baud int

// Bauds returns the PROFIBUS rates, slowest first. The rate 31.25 kbit/s
// exists on PA segments only.
func Bauds() []Baud {
	return []Baud{9600, 19200, 31250, 45450, 93750, 187500, 500000, 1500000, 3000000, 6000000, 12000000}
}

// String returns the rate in the form "187.5k" or "1.5M".
func (b Baud) String() string {
	if b >= 1e6 {
		return strconv.FormatFloat(float64(b)/1e6, 'f', -1, 64) + "M"
	}
	return strconv.FormatFloat(float64(b)/1e3, 'f', -1, 64) + "k"
}

// ParseBaud reads a PROFIBUS rate in bit/s ("19200"), in kbit/s ("19.2k", or
// "19.2" as in GSD keywords) or in Mbit/s ("1.5M"). A unit such as "bit/s" or
// "baud" may follow, and a decimal comma is accepted.
func ParseBaud(s string) (Baud, error) {
	text := strings.NewReplacer(" ", "", "_", "", ",", ".").Replace(strings.ToLower(s))
	for _, unit := range []string{"bit/s", "bits", "bit", "bps", "baud", "bd"} {
		text = strings.TrimSuffix(text, unit)
	}
	var names []string
	for _, b := range Bauds() {
		kilo := strconv.FormatFloat(float64(b)/1e3, 'f', -1, 64)
		switch text {
		case strconv.Itoa(int(b)), kilo, kilo + "k", strings.ToLower(b.String()):
			return b, nil
		}
		names = append(names, b.String())
	}
	return 0, fmt.Errorf("%q is not a PROFIBUS baud rate: use one of %s", s, strings.Join(names, ", "))
}
