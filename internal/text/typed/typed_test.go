package typed_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gsdtool/gsdtool/internal/text/typed"
)

func TestInt(t *testing.T) {
	for text, want := range map[string]int64{
		"36000": 36000, "0x8CA0": 36000, "8CA0h": 36000, "16#8CA0": 36000, "2^25": 33554432, "33_554_432": 33554432,
		"8,192": 8192, "1.000.000": 1000000, "33 554 432": 33554432, "010": 10, "-100": -100, " +7 ": 7, "0b101": 5, "0Bh": 11,
	} {
		if got, err := typed.Int(text); got != want || err != nil {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"3.6": "group threes", "0.360": "group threes", "1,000.000": "group threes", "3600,000": "group threes",
		"": "not a number", "12ab": "not a number", "--1": "not a number", "2^64": "too large", "99999999999999999999": "too large",
	} {
		if got, err := typed.Int(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %d, %v; want an error with %q", text, got, err, want)
		}
	}
}

func TestHex(t *testing.T) {
	for _, text := range []string{
		"00 0A", "000a", "00,0A", "0x00, 0x0A", "00.0A", "16#00 16#0A", "B#16#00,B#16#0A", "{0x0, 0xA}", "00h\r\n0Ah", `\x00\x0a`, "0x000A",
	} {
		if got, err := typed.Hex(text); typed.Bytes(got).String() != "00 0A" || err != nil {
			t.Errorf("%q: got % X, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{"00 0G": "octet 2 is not hex", "00A": "odd number", "0x": "not hex"} {
		if _, err := typed.Hex(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}

func TestQuantities(t *testing.T) {
	for text, want := range map[string]time.Duration{"0": 0, "off": 0, "300ms": 3e8, "1,5 s": 15e8, "1m30s": 9e10, "300": -1, "-1s": -1, "1.000ms": -1} {
		if got, err := typed.Duration(text); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]int64{"1mm": 1e6, "0.1 mm": 1e5, "0.125mm": 125000, "100µm": 1e5, "1": -1, "0.5nm": -1, "1e3mm": -1} {
		if got, err := typed.Nanometres(text); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
}

func FuzzTyped(f *testing.F) {
	for _, seed := range []string{"36000", "2^25", "1.000.000", "B#16#0A, 0x0b", "0.1 mm", "1m30s"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if n, err := typed.Int(text); err == nil {
			if plain, err := strconv.ParseInt(text, 10, 64); err == nil && plain != n {
				t.Errorf("%q read as %d", text, n)
			}
		}
		if data, err := typed.Hex(text); err == nil {
			if again, err := typed.Hex(typed.Bytes(data).String()); err != nil || string(again) != string(data) {
				t.Errorf("% X does not read back", data)
			}
		}
		if d, err := typed.Duration(text); err == nil && d < 0 {
			t.Errorf("%q is the time %v", text, d)
		}
		if nm, err := typed.Nanometres(text); err == nil && nm < 0 {
			t.Errorf("%q is the length %d", text, nm)
		}
	})
}
