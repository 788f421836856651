package model

import "slices"

// statusLen is the number of DP-V1 status bytes at the start of User_Prm_Data.
const statusLen = 3

// statusBit is one setting in the DP-V1 status bytes.
type statusBit struct {
	name        string
	offset, bit int
	supported   string // the keyword that allows it
	required    string // the keyword that demands it
}

var statusBits = [...]statusBit{
	{"WD_Base_1ms", 0, 2, "WD_Base_1ms_supp", ""},
	{"Publisher_Enable", 0, 5, "Publisher_supp", ""},
	{"Fail_Safe", 0, 6, "Fail_Safe", "Fail_Safe_required"},
	{"DPV1_Enable", 0, 7, "DPV1_Slave", "C1_Read_Write_required"},
	{"Check_Cfg_Mode", 1, 0, "Check_Cfg_Mode", ""},
	{"Enable_Update_Alarm", 1, 2, "Update_Alarm_supp", "Update_Alarm_required"},
	{"Enable_Status_Alarm", 1, 3, "Status_Alarm_supp", "Status_Alarm_required"},
	{"Enable_Manufacturer_Alarm", 1, 4, "Manufacturer_Specific_Alarm_supp", "Manufacturer_Specific_Alarm_required"},
	{"Enable_Diagnostic_Alarm", 1, 5, "Diagnostic_Alarm_supp", "Diagnostic_Alarm_required"},
	{"Enable_Process_Alarm", 1, 6, "Process_Alarm_supp", "Process_Alarm_required"},
	{"Enable_Pull_Plug_Alarm", 1, 7, "Pull_Plug_Alarm_supp", "Pull_Plug_Alarm_required"},
	{alarmMode, 2, 0, "Alarm_Sequence_Mode_Count", ""},
	{"Prm_Structure", 2, 3, "Prm_Block_Structure_supp", "Prm_Block_Structure_req"},
	{"IsoM_Req", 2, 4, "Isochron_Mode_supp", "Isochron_Mode_required"},
	{"PrmCmd", 2, 7, "PrmCmd_supp", ""},
}

const alarmMode = "Alarm_Mode"

// alarmCounts are the pending alarms that the values of Alarm_Mode allow.
var alarmCounts = [...]int{0, 2, 4, 8, 12, 16, 24, 32}

// StatusFields returns the settings in the DP-V1 status bytes that the file
// declares support for, with the file's bits as their defaults. They have no
// keys; [Device.Fields] has those of them that no parameter of the file covers.
func (d *Device) StatusFields() []Field {
	if !d.Supports.DPV1 || d.Prm.Len < statusLen {
		return nil
	}
	var fields []Field
	defaults := d.Prm.AppendDefault(nil)
	for _, bit := range statusBits {
		declared, _ := d.Settings.Get(bit.supported)
		required := d.Settings.Flag(bit.required)
		if declared.Number == 0 && !required {
			continue
		}
		p := &Parameter{Name: bit.name, Type: Type{Bits: 1, FirstBit: bit.bit, BitField: true}, Allowed: Values{Max: 1}, Changeable: true, Visible: true, Pos: declared.Pos}
		if bit.name == alarmMode {
			beyond, _ := slices.BinarySearch(alarmCounts[:], int(declared.Number)+1)
			p.Type.Bits, p.Allowed.Max = 3, int64(beyond-1)
		}
		p.Default = p.Type.Get(defaults[bit.offset:])
		p.Allowed.Max = max(p.Allowed.Max, p.Default)
		f := Field{Parameter: p, Offset: bit.offset, Role: StatusBit, Pos: declared.Pos}
		if required {
			f.RequiredBy = bit.required
		}
		fields = append(fields, f)
	}
	return fields
}
