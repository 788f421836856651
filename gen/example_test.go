package gen_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/gsdtool/gsdtool/gen"
	"github.com/gsdtool/gsdtool/gsd"
)

func Example() {
	device, err := gsd.Load("sick-atm60")
	if err != nil {
		log.Fatal(err)
	}
	code, err := gen.Device(device, gen.Options{Package: "atm60", Modules: []string{"IO_04"}})
	if err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(string(code.Source)) {
		if strings.HasPrefix(line, "type ModuleIO") {
			fmt.Println(strings.Fields(line)[1])
		}
	}
	// Output:
	// ModuleIO04
	// ModuleIO04Inputs
	// ModuleIO04Outputs
}
