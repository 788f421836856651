package master_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"time"

	"github.com/gsdtool/gsdtool/dp/internal/dptest"
	"github.com/gsdtool/gsdtool/dp/master"
	"github.com/gsdtool/gsdtool/dp/slave"
)

func Example() {
	line := master.NewLine(encoderPort()) // or a port from port.OpenSerial
	m, err := master.New(line, master.Config{Address: 2, SlotTime: time.Second, Listen: time.Millisecond})
	check(err)
	encoder, err := m.Add(master.SlaveConfig{
		Address: 5,
		Prm:     []byte{0x88, 0xFA, 0x02, 0x0B, 0x59, 0x52, 0x00, 0x00, 0x00},
		Cfg:     []byte{0xF1},
	})
	check(err)
	check(m.Start(context.Background()))

	check(m.Cycle())
	if in, ok := encoder.Inputs(); ok {
		fmt.Printf("% X, %v\n", in, encoder.Diag().Flags)
	}
	check(errors.Join(m.Release(), line.Close()))
	// Output: 00 00 8C 9F, WD_On
}

// encoderPort returns a port with slave 5 at its other end.
func encoderPort() io.ReadWriteCloser {
	s, err := slave.New(&dptest.Device{In: []byte{0x00, 0x00, 0x8C, 0x9F}}, slave.Config{Address: 5, Ident: 0x5952})
	check(err)
	server := &slave.Server{Bus: new(slave.Bus)}
	check(server.Bus.Add(s))
	near, far := net.Pipe()
	go server.Serve(context.Background(), far) //nolint:errcheck // ends when the master closes the pipe
	return near
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
