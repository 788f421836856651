package words_test

import (
	"testing"

	"github.com/gsdtool/gsdtool/internal/text/words"
)

func TestWords(t *testing.T) {
	for _, c := range [][2]string{
		{words.Slug(" Zählrichtung (durée) µs* "), "zaehlrichtung-duree-us"},
		{words.Slug("Скорость 2"), "скорость-2"},
		{words.Safe("a\x1b[2J\u202e\u009b\tb\n"), "a\uFFFD[2J\uFFFD\uFFFD b\n"},
		{words.Clip("ääääääää", 6), "äää..."},
		{words.Or(words.First([]string{"a", "b", "c", "d"}, 2)), "a, b or 2 more"},
		{words.DidYouMean([]string{" 8  DO "}), `Did you mean "8 DO"?`},
		{words.Count(1, "byte") + words.Count(0, "byte"), "1 byte0 bytes"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
