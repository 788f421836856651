package gen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

func plainFields(all ...[]param) []field {
	var fields []field
	for _, v := range slices.Concat(all...) {
		fields = append(fields, v.field)
	}
	return fields
}

func (f *file) declareValidate(p *params) {
	var body []jen.Code
	for _, v := range p.fields {
		body = append(body, f.check(v.field, "p"))
	}
	doc := "Validate returns a [*ValueError] for the first value that the GSD file does not allow."
	f.use("ValueError")
	switch {
	case body == nil:
		doc = "Validate returns nil, since there is nothing to set."
	case !slices.ContainsFunc(p.fields, func(v param) bool { return v.invalid("p") != nil }):
		doc = "Validate returns nil, since the GSD file allows every value of these fields."
	}
	f.declare(method("p", p.name, "Validate").Params().Error().Block(append(body, jen.Return(jen.Nil()))...), doc)
}

// guard returns the statement that keeps invalid values from being encoded. Where
// there are few to check, the call of Validate would cost as much as the encoding.
func (p *params) guard() jen.Code {
	const few = 10
	var conditions []jen.Code
	for _, v := range p.fields {
		if condition := v.invalid("p"); condition != nil {
			conditions = append(conditions, condition)
		}
	}
	switch validate := jen.Id("p").Dot("Validate").Call(); {
	case conditions == nil:
		return jen.Null()
	case len(conditions) > few:
		return orReturn(validate, jen.Id("b"))
	default:
		return jen.If(joined("||\n", conditions)).Block(jen.Return(jen.Id("b"), validate))
	}
}

func (f *file) declareEncoder(p *params) {
	doc := "AppendBinary appends the " + words.Count(prmLen(p.parts), "byte") + " for Set_Prm"
	if p.parts.ExtPrm.Len > 0 {
		doc += ", and then the " + words.Count(p.parts.ExtPrm.Len, "byte") + " for Set_Ext_Prm,"
	}
	doc += " to b."
	if len(p.defaults) == 0 {
		doc = "AppendBinary returns b, since there are no bytes to append."
	}
	var body []jen.Code
	if p.fields != nil {
		doc += " It fails where Validate does."
		body = append(body, p.guard())
	}
	for _, v := range p.slotNumbers {
		body = append(body, f.check(v.field, "p", jen.Id("b")))
	}
	appended := f.appendCall(p.defaults, plainFields(p.fields, p.slotNumbers), "p")
	if p.checksums != nil {
		doc += " It computes F_Par_CRC."
		body = append(body, jen.Id("start").Op(":=").Len(jen.Id("b")), jen.Id("b").Op("=").Add(appended))
		for _, crc := range p.checksums {
			body = append(body, f.putChecksum(p, crc))
		}
		appended = jen.Id("b")
	}
	body = append(body, jen.Return(appended, jen.Nil()))
	if p.slotNumbers == nil {
		f.appendMethod("p", p.name, doc, body...)
		return
	}
	first := p.slotNumbers[0]
	usual := first.source.Default
	if !first.allowed.Has(usual) {
		usual = first.allowed.Min
	}
	f.appendMethod("p", p.name, doc+fmt.Sprintf(" The slot number in them is %d; a whole Set_Prm has the real one.", usual),
		jen.Return(jen.Id("p").Dot("appendNumbered").Call(jen.Id("b"), number(usual))))
	f.declare(method("p", p.name, "appendNumbered").Params(jen.Id("b").Add(byteSlice()), jen.Id(first.name).Int()).Add(bytesAndError()).Block(body...))
}

func (f *file) putChecksum(p *params, crc model.Field) jen.Code {
	const headerLen = 4
	from, to := crc.Offset, crc.Offset
	for _, other := range p.placed {
		if end := other.Offset + other.Type.Len(); other.Area == model.SafetyArea && strings.EqualFold(other.Name, "F_iPar_CRC") && other.Offset >= headerLen && end <= crc.Offset {
			from, to = other.Offset, end
		}
	}
	start := jen.Id("start")
	if p.parts.Prm.Len > 0 {
		start.Op("+").Add(number(p.parts.Prm.Len))
	}
	block := jen.Id("b").Index(start, jen.Id("start").Op("+").Add(number(p.offsetOf(crc)+crc.Type.Len())))
	return f.use("putSafetyCRC").Call(block, number(from), number(to))
}

func (f *file) declareDecoder(p *params) {
	doc, read := "UnmarshalBinary checks that data is what MarshalBinary returns.", jen.Id("p")
	if p.fields != nil {
		doc = "UnmarshalBinary reads what MarshalBinary returns. It refuses bytes that no valid values make, and then leaves p as it is."
		read = jen.Op("&").Id("read")
	}
	if p.slotNumbers != nil {
		doc += " It takes any valid slot number."
		read = f.use("withNumber").Values(read, f.read(p.slotNumbers[0].field))
	}
	confirmed := f.use("confirm").Call(jen.Id("data"), read)
	body := []jen.Code{jen.Return(confirmed)}
	if p.fields != nil {
		body = []jen.Code{
			jen.Id("read").Op(":=").Add(f.readAll(p.name, plainFields(p.fields))),
			orReturn(confirmed),
			jen.Op("*").Id("p").Op("=").Id("read"),
			jen.Return(jen.Nil()),
		}
	}
	f.unmarshalMethod("p", p.name, doc, len(p.defaults), body...)
}
