package slave_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"

	"github.com/gsdtool/gsdtool/dp"
	"github.com/gsdtool/gsdtool/dp/fdl"
	"github.com/gsdtool/gsdtool/dp/slave"
)

// relays is a device with eight outputs, which it reports back as inputs.
type relays struct{ on byte }

func (r *relays) Cfg() []byte                { return []byte{0x30} }
func (r *relays) SetPrm(dp.Prm) error        { return nil }
func (r *relays) SetOutputs(out []byte)      { r.on = out[0] }
func (r *relays) SafeOutputs()               { r.on = 0 }
func (r *relays) ReadInputs(in []byte)       { in[0] = r.on }
func (r *relays) Status() slave.Status       { return slave.Status{} }
func (r *relays) AppendDiag(b []byte) []byte { return b }

func (r *relays) ChkCfg(cfg []byte) error {
	if !bytes.Equal(cfg, r.Cfg()) {
		return errors.New("the only module is 30")
	}
	return nil
}

// A device of your own, started by hand. A [slave.Server] would put it on a port.
func Example() {
	s, err := slave.New(&relays{}, slave.Config{Address: 8, Ident: 0x1234, OnEvent: func(e slave.Event) { fmt.Println(e) }})
	if err != nil {
		log.Fatal(err)
	}
	for _, request := range []fdl.Frame{
		{HasDSAP: true, DSAP: dp.SAPSetPrm, Data: []byte{0x88, 0x1E, 0x01, 0x0B, 0x12, 0x34, 0x00}},
		{HasDSAP: true, DSAP: dp.SAPChkCfg, Data: []byte{0x30}},
		{Data: []byte{0x5A}},
	} {
		request.Dst, request.Src, request.FC = 8, 2, fdl.SRDHigh
		fmt.Printf("% X\n", s.Handle(0, &request))
	}
	// Output:
	// WAIT_PRM -> WAIT_CFG: parameters from master 2
	// E5
	// WAIT_CFG -> DATA_EXCH: configured, input length 1, output length 1
	// E5
	// 68 04 04 68 02 08 08 5A 6C 16
}
