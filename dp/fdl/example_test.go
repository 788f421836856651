package fdl_test

import (
	"fmt"

	"github.com/gsdtool/gsdtool/dp/fdl"
)

// A request and its acknowledgement arrive in pieces, behind two bytes of noise.
func Example() {
	var decoder fdl.Decoder
	for _, piece := range [][]byte{
		{0x00, 0xFF, 0x68, 0x06, 0x06, 0x68, 0x88},
		{0x82, 0x7D, 0x3E, 0x3E, 0x21, 0x24, 0x16, 0xE5},
	} {
		decoder.Feed(piece)
		for f := decoder.Next(); f != nil; f = decoder.Next() {
			fmt.Println(f)
		}
	}
	fmt.Println(decoder.Skipped(), "bytes skipped")
	// Output:
	// 2 > 8 Chk_Cfg (SRD high, FCB 1): 21
	// short acknowledgement
	// 2 bytes skipped
}
