package dp_test

import (
	"testing"

	"github.com/gsdtool/gsdtool/dp"
)

func TestParseBaud(t *testing.T) {
	for text, want := range map[string]dp.Baud{
		"19200": 19200, "19.2": 19200, "45.45k": 45450, "1.5M": 1500000, "1,5 Mbit/s": 1500000,
		"1500k": 1500000, "12m": 12000000, "115200": 0, "1.5": 0, "": 0,
	} {
		if got, err := dp.ParseBaud(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}
