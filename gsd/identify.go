package gsd

import (
	"encoding/binary"
	"slices"

	"github.com/gsdtool/gsdtool/model"
	"github.com/gsdtool/gsdtool/profile"
)

// Identify returns the device with its Encoder set if one of its modules has
// the encoder profile's layout, and otherwise unchanged.
//
// If exactly one bundled device has the file's ident number, the encoder is
// that one. Otherwise it is a plain profile encoder without a name, whose
// resolution is assumed from the file's defaults.
func Identify(device *model.Device) *model.Device {
	if device.Encoder != nil || !device.IsEncoder() {
		return device
	}
	if names := WithIdent(device.Ident); len(names) == 1 {
		known, _ := Description(names[0])
		// Judge the layout as strictly as without a name: others reuse ident numbers.
		unnamed := known
		if unnamed.Name = ""; hasLayout(with(device, unnamed)) {
			return with(device, known)
		}
	}
	unknown, _ := Description(Generic)
	unknown.Name, unknown.Title, unknown.Manual, unknown.DefaultModule = "", "", "", ""
	unknown.Address.SetSlaveAdd = device.Supports.SetSlaveAdd
	if described := assumeResolution(with(device, unknown)); hasLayout(described) {
		return described
	}
	return device
}

// Describe returns a copy of the device that says which encoder it is. The
// generic description knows no resolution, so that is assumed from the file.
func Describe(device *model.Device, description profile.Description) *model.Device {
	described := with(device, description)
	if generic, _ := Description(Generic); description.Name == Generic && description.Manual == generic.Manual &&
		description.Steps == generic.Steps && description.Revs == generic.Revs && device.File != Generic {
		return assumeResolution(described)
	}
	return described
}

// WithIdent returns the names of the bundled devices that have an ident number.
// Zero stands for "none assigned" and finds none.
func WithIdent(ident uint16) []string {
	return slices.DeleteFunc(Names(), func(name string) bool {
		d, _ := Description(name)
		return ident == 0 || uint16(d.Ident) != ident
	})
}

func with(device *model.Device, description profile.Description) *model.Device {
	described := *device
	described.Encoder = &description
	return &described
}

func hasLayout(device *model.Device) bool {
	return slices.ContainsFunc(device.Modules, func(m *model.Module) bool { return device.ProfileLayout(m) == nil })
}

// assumeResolution takes the largest default CPR and CMR of the modules for the
// physical resolution, as the profile has it (4.2.1).
func assumeResolution(device *model.Device) *model.Device {
	const cprAt, cmrAt, end = 2, 6, 10
	var steps, revs uint32
	own := slices.Clip(device.Prm.AppendDefault(nil)[:min(device.Prm.Len, end)])
	for _, m := range device.Modules {
		if device.Prm.Len+m.Prm.Len < end || device.ProfileLayout(m) != nil {
			continue
		}
		prm := m.Prm.AppendDefault(own)
		if cpr, cmr := binary.BigEndian.Uint32(prm[cprAt:]), binary.BigEndian.Uint32(prm[cmrAt:]); cpr > 0 && cmr >= cpr {
			steps, revs = max(steps, cpr), max(revs, (cmr-1)/cpr+1)
		}
	}
	if variant, err := device.Encoder.WithResolution(steps, revs); err == nil {
		*device.Encoder = variant
	}
	device.Encoder.Assumed = true
	return device
}
