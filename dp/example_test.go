package dp_test

import (
	"fmt"
	"log"

	"github.com/gsdtool/gsdtool/dp"
)

// A slave reports a broken wire.
func Example() {
	diag, err := dp.ParseDiag([]byte{0x08, 0x0C, 0x00, 0x02, 0x12, 0x34, 0x42, 0x02, 0x81, 0x40, 0xA6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("ident 0x%04X, master %d: %v\n", diag.Ident, diag.Master, diag.Flags)

	blocks, err := diag.Blocks()
	if err != nil {
		log.Fatal(err)
	}
	for _, block := range blocks {
		if c, ok := block.Channel(); ok {
			fmt.Printf("octet %d: identifier %d, channel %d: %v\n", block.Octet, c.Identifier, c.Channel, c.Fault)
		}
	}
	// Output:
	// ident 0x1234, master 2: Ext_Diag, WD_On
	// octet 9: identifier 1, channel 0: line break
}
