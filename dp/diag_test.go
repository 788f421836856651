package dp

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"testing"
)

func TestDiagStandardOctets(t *testing.T) {
	for data, want := range map[string]string{
		"\x02\x05\x00\xFF\x0A\x35": "Station_Not_Ready, Prm_Req",
		"\x00\x04\x00\x02\x0A\x35": "none",
		"\x5C\x3A\x80\x02\x0A\x35": "Cfg_Fault, Ext_Diag, Not_Supported, Prm_Fault, Stat_Diag, WD_On, Freeze_Mode, Sync_Mode, Ext_Diag_Overflow",
		"\xA1\xC0\x01\x02\x0A\x35": "Station_Non_Existent, Invalid_Slave_Response, Master_Lock, reserved bit 2.6, Deactivated, reserved bit 3.0",
	} {
		d, err := ParseDiag([]byte(data))
		if err != nil || d.Flags.String() != want || d.Ident != 0x0A35 || d.Master != data[3] {
			t.Errorf("% X: %+v, %v; want %s", data, d, err, want)
		}
	}
	for _, n := range []int{5, 245} {
		if _, err := ParseDiag(make([]byte, n)); err == nil {
			t.Errorf("took %d octets", n)
		}
	}
	if _, err := (Diag{Ext: make([]byte, 239)}).AppendBinary(nil); err == nil {
		t.Error("appended 245 octets")
	}
}

func TestDiagBlocks(t *testing.T) {
	blocks, err := Diag{Ext: []byte("\x43\x02\x81" + "\x81\x40\xA6" + "\x05\x82\x00\x00\xE4" + "\xC5" + "\x05\x03\x04\x2D\x77")}.Blocks()
	if err != nil || len(blocks) != 5 {
		t.Fatal(blocks, err)
	}
	channel, _ := blocks[1].Channel()
	status, _ := blocks[2].Event()
	revision, _ := blocks[3].Revision()
	alarm, _ := blocks[4].Event()
	for _, c := range [][2]any{
		{blocks[0].Identifiers(), []int{1, 8, 15}},
		{channel, ChannelDiag{Identifier: 1, Input: true, Size: 5, Fault: 6}},
		{status.Modules(), []ModuleState{ModuleOK, ModuleFaulty, ModuleWrong, ModuleMissing}},
		{revision, 5},
		{alarm, Event{Type: 3, Slot: 4, Specifier: 1, AddAck: true, Sequence: 5, Data: []byte{0x77}}},
		{blocks[4].Octet, 19},
	} {
		if !reflect.DeepEqual(c[0], c[1]) {
			t.Errorf("got %+v, want %+v", c[0], c[1])
		}
	}
}

func TestMalformedBlocks(t *testing.T) {
	for ext, want := range map[string]string{
		"\x02\xAA\x00\x01": "octet 9: header 00 gives the device-related block a length of 0, though the header itself counts",
		"\x02\xAA\x45\x01": "octet 9: header 45 gives the identifier-related block 5 octets, but the diagnosis ends after 2",
		"\x02\xAA\x81\x40": "octet 9: header 81 gives the channel-related block 3 octets, but the diagnosis ends after 2",
	} {
		blocks, err := Diag{Ext: []byte(ext)}.Blocks()
		if len(blocks) != 1 || fmt.Sprint(err) != want {
			t.Fatalf("% X: %d blocks, %v", ext, len(blocks), err)
		}
		if _, err := blocks[0].Event(); err == nil {
			t.Error("a block of two octets passed as a DP-V1 event")
		}
	}
}

func TestNames(t *testing.T) {
	for v, want := range map[fmt.Stringer]string{
		EventType(0x03): "pull alarm", EventType(0x20): "vendor-specific alarm 32", EventType(0x07): "reserved alarm 7",
		EventType(0x82): "module status", EventType(0x9F): "redundancy state", EventType(0xFE): "vendor-specific status 126",
		ChannelFault(6): "line break", ChannelFault(0): "reserved error 0", ChannelFault(16): "vendor-specific error 16",
		ChannelSize(5): "word", Specifier(2): "fault gone", ModuleMissing: "no module",
		SAP(0x3D): "Set_Prm", SAP(51): "SAP 51",
		Control(0): "Operate", Control(0x2A): "Clear_Data, Freeze, Sync", Control(0x15): "Unfreeze, Unsync, reserved bits 01",
	} {
		if v.String() != want {
			t.Errorf("%#v is %q, want %q", v, v, want)
		}
	}
}

func FuzzDiag(f *testing.F) {
	f.Add([]byte("\x08\x0C\x00\x02\x12\x34\x42\x02\x81\x40\xA6\x05\x82\x00\x00\x04\xC1"))
	f.Add([]byte("\x02\x05\x00\xFF\x0A\x35\x3F"))
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := ParseDiag(data)
		if err != nil {
			return
		}
		if again, _ := d.AppendBinary(nil); !bytes.Equal(again, data) {
			t.Fatalf("came back as % X", again)
		}
		blocks, err := d.Blocks()
		var joined []byte
		for _, b := range blocks {
			joined = append(joined, b.Raw...)
			b.Identifiers()
			b.Channel()
			b.Revision()
			if e, err := b.Event(); err == nil {
				e.Modules()
			}
		}
		if bad, ok := errors.AsType[*BlockError](err); ok {
			joined = append(joined, bad.Rest...)
		}
		if !bytes.Equal(joined, d.Ext) {
			t.Fatalf("blocks and rest are % X", joined)
		}
	})
}
