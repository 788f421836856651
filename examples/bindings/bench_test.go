package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"testing"

	"github.com/gsdtool/gsdtool/examples/bindings/atm60"
)

// What a programmer would write from SICK's manual, with the same checks.

type handParams struct {
	ccw, class2, commissioning, scaling, setSlaveAdd, addressFromEEPROM bool
	cpr, cmr                                                            uint32
}

var errInvalid = errors.New("invalid")

func flag(on bool, mask byte) byte {
	if on {
		return mask
	}
	return 0
}

func (p *handParams) AppendBinary(b []byte) ([]byte, error) {
	if p.cpr < 1 || p.cpr > 8192 || p.cmr > 0x0400FFFF {
		return b, errInvalid
	}
	b = append(b, 0, flag(p.ccw, 0x01)|flag(p.class2, 0x02)|flag(p.commissioning, 0x04)|flag(p.scaling, 0x08)|
		flag(p.setSlaveAdd, 0x40)|flag(p.addressFromEEPROM, 0x80))
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(b, p.cpr), p.cmr), nil
}

type handInputs struct {
	position  uint32
	speed     int16
	timeStamp uint16
}

func (in *handInputs) UnmarshalBinary(data []byte) error {
	if len(data) != 8 {
		return errInvalid
	}
	in.position = binary.BigEndian.Uint32(data)
	in.speed = int16(binary.BigEndian.Uint16(data[4:]))
	in.timeStamp = binary.BigEndian.Uint16(data[6:])
	return nil
}

// These are variables of the package, so that the compiler cannot fold the work away.
var (
	byHand    = handParams{class2: true, commissioning: true, scaling: true, cpr: 8192, cmr: 1 << 26}
	generated = *atm60.NewParams()
	buffer    = make([]byte, 0, 244)
	inputs    = []byte{0x00, 0x01, 0x40, 0x12, 0xE8, 0x90, 0x01, 0x00}

	readByHand    handInputs
	readGenerated atm60.ModuleIO08Inputs
	failure       error
)

func TestSameAsByHand(t *testing.T) {
	if got, want := must(generated.AppendBinary(nil)), must(byHand.AppendBinary(nil)); !bytes.Equal(got, want) {
		t.Errorf("got % X, want % X", got, want)
	}
	check(errors.Join(readByHand.UnmarshalBinary(inputs), readGenerated.UnmarshalBinary(inputs)))
	if got := (handInputs{readGenerated.Position, readGenerated.Speed, readGenerated.TimeStamp}); got != readByHand {
		t.Errorf("got %v, want %v", got, readByHand)
	}
}

func TestNothingIsAllocated(t *testing.T) {
	config := atm60.NewConfig(atm60.NewModuleIO08())
	allocations := testing.AllocsPerRun(10, func() {
		var in atm60.ModuleIO08Inputs
		check(in.UnmarshalBinary(inputs))
		must((&atm60.ModuleIO08Outputs{PresetValue: in.Position}).AppendBinary(buffer[:0]))
		must(atm60.NewParams().AppendBinary(buffer[:0]))
		must(config.AppendSetPrm(buffer[:0]))
		must(config.AppendChkCfg(buffer[:0]))
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkEncodeParams(b *testing.B) {
	b.Run("generated", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			buffer, failure = generated.AppendBinary(buffer[:0])
		}
	})
	b.Run("by-hand", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			buffer, failure = byHand.AppendBinary(buffer[:0])
		}
	})
	check(failure)
}

func BenchmarkDecodeInputs(b *testing.B) {
	b.Run("generated", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			failure = readGenerated.UnmarshalBinary(inputs)
		}
	})
	b.Run("by-hand", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			failure = readByHand.UnmarshalBinary(inputs)
		}
	})
	check(failure)
}
