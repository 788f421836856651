package gen

import (
	"cmp"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/gsdtool/gsdtool/model"
)

// params is the struct for the parameters of a device or a module. Its bytes are
// the three parts, one behind the other.
type params struct {
	name       string
	parts      *model.Parts
	firstOctet int // in Set_Prm, or 0 if that depends on the modules in front
	defaults   []byte

	fields      []param
	slotNumbers []param
	checksums   []model.Field
	placed      []model.Field // all that are not overlaid
}

// param is a field and the parameter that it stands for.
type param struct {
	field
	source model.Field
}

func prmLen(p *model.Parts) int { return p.Prm.Len + p.SafetyPrm.Len }

func appendDefaults(b []byte, p *model.Parts) []byte {
	return p.SafetyPrm.AppendDefault(p.Prm.AppendDefault(b))
}

func (p *params) offsetOf(f model.Field) int {
	return f.Offset + [...]int{model.SafetyArea: p.parts.Prm.Len, model.ExtArea: prmLen(p.parts)}[f.Area]
}

// isOpen reports whether there is anything to choose. Headings, which vendors
// make of parameters with one value, are not.
func isOpen(p *model.Parameter) bool {
	allowed, ok := allowedValues(p)
	return p.Type.Bits > 0 && p.Changeable && ok && (allowed.Min < allowed.Max || allowed.Min != p.Default)
}

// newParams returns the parameters of a module, or with nil those of the device.
func (d *deviceCode) newParams(name string, m *model.Module, firstOctet int) *params {
	p := &params{name: name, parts: &d.Parts, firstOctet: firstOctet}
	if m != nil {
		p.parts = &m.Parts
	}
	p.defaults = p.parts.ExtPrm.AppendDefault(appendDefaults(nil, p.parts))
	for _, f := range d.Fields(m) {
		switch {
		case f.Role == model.Overlaid:
		case f.Words != nil && !f.Changeable:
			p.placed = append(p.placed, f.Words...)
		default:
			p.placed = append(p.placed, f)
		}
	}
	for _, f := range p.placed {
		v := param{source: f, field: field{place: placeOf(f.Type, p.offsetOf(f)), label: f.Name}}
		v.allowed, _ = allowedValues(f.Parameter)
		switch {
		case f.Role == model.SafetyCRC:
			p.checksums = append(p.checksums, f)
		case f.Role == model.SlotNumber && m != nil:
			v.name, v.goType, v.local = "slotNumber", "int", true
			p.slotNumbers = append(p.slotNumbers, v)
		case f.Settable() && isOpen(f.Parameter):
			d.giveType(&v)
			p.fields = append(p.fields, v)
		}
	}
	p.nameFields()
	return p
}

func (d *deviceCode) giveType(v *param) {
	p := v.source.Parameter
	switch e := d.enums[enumKeyOf(p)]; {
	case isSwitch(p):
		v.goType = boolType
	case e != nil && len(p.Choices()) > 0:
		v.goType, v.enum = e.name, e
		e.offer(v.allowed)
	default:
		v.goType = v.integer()
	}
	if pair := v.source.Words; pair != nil {
		if low, _ := allowedValues(pair[1].Parameter); low.Min > 0 || low.Max < 0xFFFF {
			if v.allowed.Min>>16 != v.allowed.Max>>16 { // or else the whole range says it
				v.lowWord = &low
			}
		}
	}
}

// nameFields goes by the order of the file, not by that of the bytes, so that a
// parameter that is appended takes no other's name.
func (p *params) nameFields() {
	order := make([]*param, len(p.fields))
	for i := range p.fields {
		order[i] = &p.fields[i]
	}
	line := func(v *param) int {
		if v.source.Role == model.StatusBit {
			return 0
		}
		return v.source.Pos.Line
	}
	slices.SortStableFunc(order, func(a, b *param) int { return cmp.Compare(line(a), line(b)) })
	names := newScope(methodNames...)
	for _, v := range order {
		v.name = names.claim(exported("Param", v.label))
	}
}

// methodNames are the names that no field can have.
var methodNames = []string{"Validate", "AppendBinary", "MarshalBinary", "UnmarshalBinary"}

func (p *params) defaultOf(v param) int64 { return v.source.Type.Get(p.defaults[v.offset:]) }

// literal returns a composite literal with the values that valueOf gives.
func (p *params) literal(valueOf func(param) int64) *jen.Statement {
	var elements []jen.Code
	for _, v := range p.fields {
		if value := valueOf(v); value != 0 || v.enum.constantFor(0) != "" {
			elements = append(elements, keyed(v.name, jen.Id(v.literal(value))))
		}
	}
	return jen.Id(p.name).Add(oneEachLine(elements))
}

// declareParams declares the struct, its constructor and, if coded, its methods.
func (f *file) declareParams(p *params, coded bool, paragraphs ...string) {
	var fields []member
	for _, v := range p.fields {
		fields = append(fields, member{p.describe(v), jen.Id(v.name).Id(v.goType)})
	}
	constructed := "New" + p.name + " returns the GSD file's defaults."
	start := ""
	if slices.ContainsFunc(p.fields, func(v param) bool { return p.defaultOf(v) != 0 }) {
		start = "Start from [New" + p.name + "]: the zero value is not the default. "
	}
	switch {
	case fields == nil:
		paragraphs = append(paragraphs, "It has nothing to set.")
		constructed = "New" + p.name + " returns the only value of [" + p.name + "]."
	case p.firstOctet > 0:
		paragraphs = append(paragraphs, start+"Octets are those of Set_Prm, counted from 1.")
	default:
		paragraphs = append(paragraphs, start+"Octets count from 1 in the module's own part of Set_Prm.")
	}
	f.declare(jen.Type().Id(p.name).Struct(members(fields)...), paragraphs...)
	constructor, body := jen.Func().Id("New"+p.name).Params().Op("*").Id(p.name), jen.Return(jen.Op("&").Add(p.literal(p.defaultOf)))
	if fields == nil {
		f.declare(constructor.Values(body), constructed)
	} else {
		f.declare(constructor.Block(body), constructed)
	}
	if coded {
		f.declareValidate(p)
		f.declareEncoder(p)
		f.declareDecoder(p)
	}
}
