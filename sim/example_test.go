package sim_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"log"

	"github.com/gsdtool/gsdtool/dp/master"
	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/prmbuild"
	"github.com/gsdtool/gsdtool/sim"
)

func Example() {
	device := must(gsd.Load("sick-atm60"))
	built := must(prmbuild.Build(device, prmbuild.Choices{CPR: 3600, CMR: 28800}))

	bus := must(sim.NewBus(1_500_000))
	encoder := must(bus.Add(device, sim.Config{Address: 5})).Encoder()
	m := must(bus.NewMaster(master.Config{Address: 2}))
	station := must(m.Add(sim.SlaveConfig(5, built)))

	encoder.SetShaft(8192 / 4) // a quarter turn
	if err := m.Start(context.Background()); err != nil {
		log.Fatal(err)
	}
	in, _ := station.Inputs()
	fmt.Println(binary.BigEndian.Uint32(in))
	// Output: 900
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
