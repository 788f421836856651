package port_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/gsdtool/gsdtool/dp/port"
)

// An FDL status request crosses a loopback connection.
func Example() {
	slaveEnd, err := port.Listen("0") // any free port
	if err != nil {
		log.Fatal(err)
	}
	masterEnd, err := port.Dial(context.Background(), slaveEnd.Name())
	if err != nil {
		log.Fatal(err)
	}
	if _, err := masterEnd.Write([]byte{0x10, 0x08, 0x02, 0x49, 0x53, 0x16}); err != nil {
		log.Fatal(err)
	}
	frame := make([]byte, 6)
	_, err = io.ReadFull(slaveEnd, frame)
	if err := errors.Join(err, masterEnd.Close(), slaveEnd.Close()); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% X\n", frame)
	// Output: 10 08 02 49 53 16
}
