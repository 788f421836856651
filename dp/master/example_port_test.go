package master_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/gsdtool/gsdtool/dp"
	"github.com/gsdtool/gsdtool/dp/master"
	"github.com/gsdtool/gsdtool/dp/port"
)

// This reads a SICK ATM60 at address 5 through a USB adapter.
func ExampleNewLine() {
	ctx := context.Background()
	setPrm := []byte{0x88, 0x1E, 0x01, 0x0B, 0x59, 0x52, 0x00, 0x00, 0x0E, 0x00, 0x00, 0x0E, 0x10, 0x00, 0x00, 0x70, 0x80}
	chkCfg := []byte{0xF1}

	const baud dp.Baud = 93_750
	p, err := port.OpenSerial("/dev/ttyUSB0", port.SerialConfig{Baud: baud}) // or port.Dial(ctx, "HOST:PORT")
	check(err)
	line := master.NewLine(p)
	timing, _ := baud.Timing()
	m, err := master.New(line, master.Config{Address: 2, Timing: timing})
	check(err)
	encoder, err := m.Add(master.SlaveConfig{Address: 5, Prm: setPrm, Cfg: chkCfg})
	check(err)
	check(m.Start(ctx))

	for range 100 {
		check(m.Cycle())
		if in, ok := encoder.Inputs(); ok {
			fmt.Printf("% X\n", in)
		} else {
			log.Print(encoder.Err()) // The next cycles start it again.
		}
		time.Sleep(20 * time.Millisecond) // well within the watchdog
	}
	check(m.Release())
	check(line.Close())
}
