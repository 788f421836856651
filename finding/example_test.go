package finding_test

import (
	"fmt"

	"github.com/gsdtool/gsdtool/finding"
)

func Example() {
	found := finding.List{
		finding.Notef("unused", "text list 4 is never used"),
		finding.Errorf("out-of-range", "Filter cannot be %d", 9).
			At(finding.Pos{File: "io.gsd", Line: 12, Column: 3}).
			Hintf("It takes 0..5."),
	}
	fmt.Println(found.Err())
	fmt.Println(found[:1].Has(finding.Warning), found[:1].Err())
	// Output:
	// io.gsd:12:3: error[out-of-range]: Filter cannot be 9
	//   It takes 0..5.
	// false <nil>
}
