package dp_test

import (
	"encoding/hex"
	"testing"

	"github.com/gsdtool/gsdtool/dp"
)

func TestCfg(t *testing.T) {
	for _, c := range []struct {
		hex          string
		ids, in, out int
		bad          bool
	}{
		{"13", 1, 4, 0, false},
		{"F1", 1, 4, 4, false},
		{"2100", 2, 0, 2, false},
		{"40FF", 1, 128, 0, false},
		{"C00082", 1, 3, 1, false},
		{"040000ADC4", 1, 0, 0, false},
		{"42840805", 1, 5, 0, false},
		{"C3C1C1FD0001", 1, 4, 4, false},
		{"0F10", 2, 1, 0, false},
		{"10C000", 1, 1, 0, true},
	} {
		data, _ := hex.DecodeString(c.hex)
		ids, err := dp.ParseCfg(data)
		in, out, _ := dp.CfgLengths(data)
		if len(ids) != c.ids || in != c.in || out != c.out || (err != nil) != c.bad {
			t.Errorf("%s: %d identifiers, %d in, %d out, error %v", c.hex, len(ids), in, out, err)
		}
	}
}
