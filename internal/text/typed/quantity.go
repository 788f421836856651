package typed

import (
	"fmt"
	"math/big"
	"strings"
	"time"
	"unicode"

	"github.com/gsdtool/gsdtool/internal/text/words"
)

type unit struct {
	name string
	size int64
}

// Duration reads a time with its unit, such as 300ms or 1.5 s. Only 0 and
// "off" need no unit.
func Duration(s string) (time.Duration, error) {
	if text := strings.TrimSpace(s); text == "0" || strings.EqualFold(text, "off") {
		return 0, nil
	}
	if d, err := time.ParseDuration(s); err == nil && d >= 0 && !strings.Contains(s, ".") {
		return d, nil
	}
	ns, err := quantity(s, "a time, such as 300ms or 2s", []unit{
		{"us", 1e3}, {"µs", 1e3}, {"μs", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"m", 60e9}, {"min", 60e9}, {"h", 3600e9},
	})
	return time.Duration(ns), err
}

// Nanometres reads a length with its unit, such as 1mm or 0.1 mm.
func Nanometres(s string) (int64, error) {
	return quantity(s, "a length in whole nanometres, such as 1mm or 100um", []unit{
		{"nm", 1}, {"um", 1e3}, {"µm", 1e3}, {"μm", 1e3}, {"mm", 1e6}, {"cm", 1e7}, {"dm", 1e8}, {"m", 1e9},
	})
}

func quantity(s, what string, units []unit) (int64, error) {
	text := strings.ToLower(strings.TrimSpace(s))
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	name := text[len(number):]
	if name == "" {
		return 0, fmt.Errorf("%s lacks its unit: write %s", words.Quote(s), what)
	}
	number = strings.NewReplacer(",", ".", "_", "", " ", "").Replace(number)
	whole, fraction, _ := strings.Cut(number, ".")
	if len(fraction) == 3 && strings.TrimLeft(whole, "0") != "" {
		return 0, fmt.Errorf("%s could be a fraction or thousands: write it without the separator, in a smaller unit if need be", words.Quote(s))
	}
	for _, u := range units {
		if u.name != name || len(number) > 32 || strings.Trim(whole+fraction, "0123456789") != "" || strings.ContainsAny(number, "/ex") {
			continue
		}
		if r, ok := new(big.Rat).SetString(number); ok && r.Mul(r, big.NewRat(u.size, 1)).IsInt() && r.Num().IsInt64() {
			return r.Num().Int64(), nil
		}
	}
	return 0, fmt.Errorf("%s is not %s", words.Quote(s), what)
}
