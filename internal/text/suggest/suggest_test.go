package suggest_test

import (
	"slices"
	"testing"

	"github.com/gsdtool/gsdtool/internal/text/suggest"
)

func TestDistance(t *testing.T) {
	for _, c := range []struct {
		a, b        string
		limit, want int
	}{{"kitten", "sitting", 5, 3}, {"kitten", "sitting", 1, 2}, {"form", "from", 2, 1}, {"", "ab", 2, 2}, {"a", "a", 0, 0}} {
		if got := suggest.Distance(c.a, c.b, c.limit); got != c.want {
			t.Errorf("%q to %q within %d: got %d, want %d", c.a, c.b, c.limit, got, c.want)
		}
	}
}

func TestNear(t *testing.T) {
	got := suggest.Near("filtr", []string{"Offset", "Input filtration", "Filter"})
	if want := []string{"Filter", "Input filtration"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
