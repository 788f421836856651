package fdl_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gsdtool/gsdtool/dp/fdl"
	"github.com/gsdtool/gsdtool/dp/internal/dptest"
)

var hex = dptest.Hex

// Frames sent by real slaves, by pyprofibus and by profirust.
var known = [][2]string{
	{"10 08 02 49 53 16", "2 > 8 FDL status"},
	{"10 02 08 00 0A 16", "8 > 2 OK"},
	{"68 05 05 68 88 82 6D 3C 3E F1 16", "2 > 8 Slave_Diag (SRD high, first)"},
	{"68 0B 0B 68 82 88 08 3E 3C 02 05 00 FF 0A 35 D1 16", "8 > 2 Slave_Diag (DL): 02 05 00 FF 0A 35"},
	{"68 06 06 68 88 82 7D 3E 3E 21 24 16", "2 > 8 Chk_Cfg (SRD high, FCB 1): 21"},
	{"E5", "short acknowledgement"},
	{"68 07 07 68 FF 82 44 3A 3E 00 00 3D 16", "2 > 127 Global_Control (SDN low): 00 00"},
	{"68 04 04 68 08 02 5D 5A C1 16", "2 > 8 Data_Exchange (SRD high, FCB 0): 5A"},
	{"68 04 04 68 02 08 0A 5C 70 16", "8 > 2 Data_Exchange (DH, new diagnosis): 5C"},
	{"DC 02 02", "2 > 2 token"},
	{"10 08 02 7D 87 16", "2 > 8 Data_Exchange (SRD high, FCB 1)"},
	{"A2 88 82 7D 3E 3E 00 20 20 20 20 10 93 16", "2 > 8 Chk_Cfg (SRD high, FCB 1): 00 20 20 20 20 10"},
	// Worked out by hand.
	{"10 02 08 03 0D 16", "8 > 2 RS, service not activated"},
	{"10 02 01 30 33 16", "1 > 2 OK, master in the token ring"},
	{"68 03 03 68 08 02 4F 59 16", "2 > 8 FC 4F"},
}

func roundTrip(t *testing.T, raw []byte) fdl.Frame {
	t.Helper()
	f, n, err := fdl.Parse(raw)
	if err != nil || n != len(raw) {
		t.Fatalf("% X: length %d, %v", raw, n, err)
	}
	if again, err := f.AppendBinary(nil); !bytes.Equal(again, raw) {
		t.Errorf("% X came back as % X, %v", raw, again, err)
	}
	return f
}

func TestKnownFrames(t *testing.T) {
	for _, k := range known {
		raw := hex(k[0])
		if f := roundTrip(t, raw); f.String() != k[1] {
			t.Errorf("%s is %q, want %q", k[0], f, k[1])
		}
		for n := range raw {
			if _, _, err := fdl.Parse(raw[:n]); !errors.Is(err, fdl.ErrIncomplete) {
				t.Errorf("% X: %v", raw[:n], err)
			}
		}
	}
}

func TestReferenceFrames(t *testing.T) {
	dir := os.Getenv("GSDTOOL_REFERENCE")
	if dir == "" {
		t.Skip("GSDTOOL_REFERENCE is not set")
	}
	pages, _ := filepath.Glob(filepath.Join(dir, "*.md"))
	frames := 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range regexp.MustCompile(`(?m)^ +(->|<-)((?: [0-9A-F]{2}\b)+)`).FindAllStringSubmatch(string(text), -1) {
			f := roundTrip(t, hex(m[2]))
			if fromMaster := f.IsRequest() || f.Kind == fdl.SD4; fromMaster != (m[1] == "->") {
				t.Errorf("%s: read as %v", m[0], f)
			}
			frames++
		}
	}
	if frames < 40 {
		t.Errorf("found only %d frames", frames)
	}
}

func TestBadFrames(t *testing.T) {
	for raw, want := range map[string]string{
		"55":                            "octet 1: no frame starts with 55",
		"68 02 02 68":                   "octet 2: the length 2 is outside 3..249",
		"68 FA":                         "octet 2: the length 250",
		"68 04 05":                      "octet 3: the repeated length is 05",
		"68 04 04 69":                   "octet 4: 69 where",
		"68 04 04 68 08 02 5D 5A C2 16": "octet 9: the checksum is C2, but the frame adds up to C1",
		"10 08 02 49 53 17":             "octet 6: 17 where the end delimiter",
		"10 88 02 49 D3 16":             "octet 5: the addresses announce a SAP",
		"DC 02 82":                      "octet 3: 82 is not a master's address",
	} {
		if _, _, err := fdl.Parse(hex(raw)); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%s: %v, want %s", raw, err, want)
		}
	}
}

func TestEncodingLimits(t *testing.T) {
	longest := fdl.Frame{HasDSAP: true, HasSSAP: true, Data: make([]byte, 244)}
	if b, err := longest.AppendBinary(nil); len(b) != fdl.MaxLen {
		t.Errorf("the longest frame has %d bytes, %v", len(b), err)
	}
	for _, f := range []fdl.Frame{
		{Dst: 128}, {Data: make([]byte, 247)}, {Kind: fdl.SD1, Data: []byte{1}},
		{Kind: fdl.SD3, Data: make([]byte, 7)}, {Kind: fdl.SC, HasDSAP: true}, {Kind: 0x55},
	} {
		if b, err := f.AppendBinary(nil); err == nil || len(b) > 0 {
			t.Errorf("%#v gave % X", f, b)
		}
	}
}

// decode feeds pieces to a decoder; an empty one is a silence.
func decode(pieces ...[]byte) (frames []string, covered int) {
	var d fdl.Decoder
	for _, p := range pieces {
		if d.Feed(p); len(p) == 0 {
			d.Silence()
		}
		for f := d.Next(); f != nil; f = d.Next() {
			raw, _ := f.AppendBinary(nil)
			frames, covered = append(frames, fmt.Sprintf("% X", raw)), covered+len(raw)
		}
	}
	return frames, covered + d.Skipped()
}

func TestAnySplitting(t *testing.T) {
	var all []byte
	var want []string
	for _, k := range known {
		all, want = append(all, hex(k[0])...), append(want, k[0])
	}
	for size := range all {
		if got, _ := decode(slices.Collect(slices.Chunk(all, size+1))...); !slices.Equal(got, want) {
			t.Fatalf("in pieces of %d: %q", size+1, got)
		}
	}
}

func TestNoise(t *testing.T) {
	const status = "10 08 02 49 53 16"
	for _, c := range []struct{ name, stream, want string }{
		{"stray start bytes", "68 10 00" + status + "E5", status + ",E5"},
		{"data of a bad frame is no SC or token", "68 07 07 68 02 08 08 E5 DC 01 01 00 16" + status, status},
		{"a silence ends the search", "01 E5||E5", "E5"},
		{"a transmitter's glitch hides no SC", "00 E5 FF FF E5 01 00 E5", "E5,E5"},
		{"a stray DC takes no frame with it", "DC" + status + "DC 02" + status, status + "," + status},
		{"tokens of masters 16 and 104", "DC 10 68" + status + "DC 68 10||DC 10 10", "DC 10 68," + status + ",DC 68 10,DC 10 10"},
		{"a cut frame hides the next until a silence", "68 F0 F0 68" + status + "|", status},
		{"no frame runs across a silence", "10 08 02||49 53 16", ""},
	} {
		var pieces [][]byte
		for p := range strings.SplitSeq(c.stream, "|") {
			pieces = append(pieces, hex(p))
		}
		if got, _ := decode(pieces...); strings.Join(got, ",") != c.want {
			t.Errorf("%s: got %q, want %s", c.name, got, c.want)
		}
	}
}

func TestFindsItsWayBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		noise := make([]byte, random.IntN(40))
		for i := range noise {
			noise[i] = []byte{0x10, 0x68, 0xA2, 0xDC, 0xE5, 0x16, 0x20, byte(random.Uint32())}[random.IntN(8)]
		}
		if bytes.HasSuffix(noise, hex("DC 68")) { // with the frame's 68, a token of master 104 to itself
			continue
		}
		if got, _ := decode(noise, hex(known[3][0]), nil); !slices.Contains(got, known[3][0]) {
			t.Fatalf("after % X: %q", noise, got)
		}
	}
}

func FuzzDecoder(f *testing.F) {
	for _, k := range known {
		f.Add(hex(k[0]+"68 00"+k[0]), byte(3))
	}
	f.Fuzz(func(t *testing.T, stream []byte, size byte) {
		whole, covered := decode(stream, nil)
		split, _ := decode(append(slices.Collect(slices.Chunk(stream, int(size)+1)), nil)...)
		if !slices.Equal(whole, split) || covered != len(stream) {
			t.Fatalf("whole %q, split %q, %d bytes accounted for", whole, split, covered)
		}
		for _, frame := range whole {
			if f := roundTrip(t, hex(frame)); !bytes.Contains(stream, hex(frame)) || f.String() == "" {
				t.Fatalf("made up %s", frame)
			}
		}
	})
}
