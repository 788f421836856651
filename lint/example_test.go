package lint_test

import (
	"bytes"
	"fmt"

	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/lint"
	"github.com/gsdtool/gsdtool/model"
)

func Example() {
	source, _ := gsd.Source("generic")
	source = bytes.Replace(source, []byte("Ref(6) = 6"), []byte("Ref(6) = 60"), 1)
	for _, f := range lint.Check(lint.File{Name: "encoder.gsd", Data: source}) {
		fmt.Println(f.Severity, f.Code, f.Message)
	}
	// Output:
	// error undefined-parameter there is no ExtUserPrmData 60
}

func ExampleDiff() {
	source, _ := gsd.Source("generic")
	older, _ := model.Read("old.gsd", source)
	newer, _ := model.Read("new.gsd", bytes.Replace(source, []byte("Unsigned32 8192"), []byte("Unsigned32 4096"), 1))
	for _, change := range lint.Diff(older, newer) {
		fmt.Println(change.Severity, change.Message)
	}
	// Output:
	// error the default of "Measuring units per revolution" changes from 8192 to 4096
}
