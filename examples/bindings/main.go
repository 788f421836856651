// Bindings configures a simulated SICK ATM60 through generated bindings, presets
// it, and prints where it stands.
package main

//go:generate go run ../../cmd/gsdtool gen sick-atm60 -m IO_08 -o atm60/atm60.go --package atm60

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/gsdtool/gsdtool/dp/master"
	"github.com/gsdtool/gsdtool/examples/bindings/atm60"
	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/sim"
)

func main() {
	// A simulated bus, on which an encoder at address 5 turns at 60 rpm.
	bus := must(sim.NewBus(atm60.Baud1M5))
	must(bus.Add(must(gsd.Load("sick-atm60")), sim.Config{Address: 5})).Encoder().SetSpeed(60)

	config := atm60.NewConfig(atm60.NewModuleIO08())
	config.Params.MeasuringUnitsPerRevolution = 3600
	config.Params.TotalMeasuringRange = 28800

	m := must(bus.NewMaster(master.Config{Address: 2}))
	encoder := must(m.Add(master.SlaveConfig{Address: 5, Prm: must(config.SetPrm()), Cfg: must(config.ChkCfg())}))
	check(m.Start(context.Background()))

	for _, out := range []atm60.ModuleIO08Outputs{{Preset: true, PresetValue: 1000}, {}, {}, {}} {
		check(encoder.SetOutputs(must(out.MarshalBinary())))
		check(m.Cycle())
		data, _ := encoder.Inputs() // Without valid inputs there are none, which is an error below.
		var in atm60.ModuleIO08Inputs
		check(in.UnmarshalBinary(data))
		fmt.Printf("position %d at %d rpm\n", in.Position, in.Speed)
		bus.Advance(250 * time.Millisecond)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
