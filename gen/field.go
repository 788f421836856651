package gen

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

// place says where a value lies: in the big-endian number of size bytes at offset,
// it has so many bits from bit number shift upwards.
type place struct {
	offset, size int
	shift, bits  int
	signed       bool
}

func placeOf(t model.Type, offset int) place {
	return place{offset: offset, size: t.Len(), shift: t.FirstBit, bits: t.Bits, signed: t.Signed}
}

// narrowed returns p as a place in one byte, if it touches no more.
func (p place) narrowed() place {
	if p.shift/8 == (p.shift+p.bits-1)/8 {
		p.offset, p.size, p.shift = p.offset+p.size-1-p.shift/8, 1, p.shift%8
	}
	return p
}

func (p place) whole() bool { return p.bits == 8*p.size }

// integer returns the Go type for the place's values.
func (p place) integer() string {
	if p.signed {
		return "int" + strconv.Itoa(8*p.size)
	}
	return "uint" + strconv.Itoa(8*p.size)
}

// describe names the place for a reader, to whom offset 0 is the noun's number first.
func (p place) describe(noun string, first int) string {
	where := span(noun, first+p.offset, first+p.offset+p.size-1)
	if !p.whole() {
		where += ", " + span("bit", p.shift, p.shift+p.bits-1)
	}
	return where
}

// mask returns the place's bits in its byte number i.
func (p place) mask(i int) byte {
	return byte((uint64(1)<<p.bits - 1) << p.shift >> (8 * (p.size - 1 - i)))
}

const boolType = "bool"

// field is a value with its place in some bytes: mostly a field of a struct.
type field struct {
	place
	name    string
	label   string // its name in the GSD file or the manual
	goType  string
	allowed model.Values
	lowWord *model.Values // what the low 16 bits may be, if not anything
	enum    *enum
	local   bool // it is an int in a variable of that name
}

func (v field) in(receiver string) *jen.Statement {
	if v.local {
		return jen.Id(v.name)
	}
	return jen.Id(receiver).Dot(v.name)
}

// literal returns a value as a programmer would write it.
func (v field) literal(value int64) string {
	if v.goType == boolType {
		return strconv.FormatBool(value != 0)
	}
	if name := v.enum.constantFor(value); name != "" {
		return name
	}
	return strconv.FormatInt(value, 10)
}

func (v field) allowedText() string {
	if v.lowWord != nil {
		return fmt.Sprintf("%v with a low word of %v", v.allowed, v.lowWord)
	}
	return v.allowed.String()
}

// allowedValues returns what both a parameter's type and the file allow, as a
// range where that is possible, and false if there is nothing.
func allowedValues(p *model.Parameter) (model.Values, bool) {
	whole := p.Type.Values()
	if p.Allowed.List == nil {
		v := model.Values{Min: max(p.Allowed.Min, whole.Min), Max: min(p.Allowed.Max, whole.Max)}
		return v, v.Min <= v.Max
	}
	list := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(p.Allowed.List))), func(n int64) bool { return !whole.Has(n) })
	if len(list) == 0 {
		return model.Values{}, false
	}
	v := model.Values{Min: list[0], Max: list[len(list)-1]}
	if v.Max-v.Min >= int64(len(list)) {
		v.List = list
	}
	return v, true
}

// outside returns the conditions, any of which means that x is not allowed. They
// leave out what x's type rules out.
func outside(x func() *jen.Statement, allowed, held model.Values) []jen.Code {
	if allowed.List != nil || allowed.Min == allowed.Max {
		differs := x().Op("!=").Add(number(allowed.Min))
		for _, n := range allowed.List[min(1, len(allowed.List)):] {
			differs.Op("&&").Add(x()).Op("!=").Add(number(n))
		}
		return []jen.Code{differs}
	}
	var conditions []jen.Code
	if allowed.Min > held.Min {
		conditions = append(conditions, x().Op("<").Add(number(allowed.Min)))
	}
	if allowed.Max < held.Max {
		conditions = append(conditions, x().Op(">").Add(number(allowed.Max)))
	}
	return conditions
}

func joined(op string, operands []jen.Code) *jen.Statement {
	return jen.Custom(jen.Options{Separator: op}, operands...)
}

// invalid returns the condition under which a field's value is not allowed, or nil
// if its type has no such value.
func (v field) invalid(receiver string) jen.Code {
	if v.goType == boolType {
		return nil
	}
	x := func() *jen.Statement { return v.in(receiver) }
	held := model.Type{Bits: 8 * v.size, Signed: v.signed}.Values()
	if v.local {
		held = model.Type{Bits: 32, Signed: true}.Values() // the least that an int holds
	}
	conditions := outside(x, v.allowed, held)
	if v.lowWord != nil {
		conditions = append(conditions, outside(func() *jen.Statement { return jen.Uint16().Call(x()) }, *v.lowWord, model.Type{Bits: 16}.Values())...)
	}
	if conditions == nil {
		return nil
	}
	return joined("||", conditions)
}

// check returns the statement that refuses a field's invalid values, returning the
// results and an error.
func (f *file) check(v field, receiver string, results ...jen.Code) jen.Code {
	condition := v.invalid(receiver)
	if condition == nil {
		return jen.Null()
	}
	refusal := f.use("invalid").Call(jen.Lit(v.name), jen.Lit(words.Tidy(v.label)), jen.Int64().Call(v.in(receiver)), jen.Lit(v.allowedText()))
	return jen.If(condition).Block(jen.Return(append(results, refusal)...))
}

// byteOf returns what a valid value contributes to its byte number i, or nil.
func (f *file) byteOf(v field, receiver string, i int) jen.Code {
	x, down := v.in(receiver), 8*(v.size-1-i)-v.shift
	switch {
	case v.mask(i) == 0, v.goType == boolType && down > 0:
		return nil
	case v.goType == boolType:
		x = f.use("bit").Call(x)
	case down > 0:
		x = jen.Byte().Call(x.Op(">>").Add(number(down)))
	case v.goType != "uint8":
		x = jen.Byte().Call(x)
	}
	if down < 0 {
		x.Op("<<").Add(number(-down))
	}
	if v.signed && v.mask(i) != 0xFF {
		x.Op("&").Add(hexByte(v.mask(i)))
	}
	return x
}

// appendCall returns an append to b of the bytes: the fields, and around them
// what is in constants.
func (f *file) appendCall(constants []byte, fields []field, receiver string) jen.Code {
	if len(constants) == 0 {
		return jen.Id("b")
	}
	constants = slices.Clone(constants)
	terms, continued := make([][]jen.Code, len(constants)), make([]bool, len(constants))
	for _, v := range fields {
		for i := range v.size {
			constants[v.offset+i] &^= v.mask(i)
			continued[v.offset+i] = continued[v.offset+i] || i > 0
			if term := f.byteOf(v, receiver, i); term != nil {
				terms[v.offset+i] = append(terms[v.offset+i], term)
			}
		}
	}
	const constantsPerLine, termsPerLine = 12, 2
	var lines [][]jen.Code
	for i, c := range constants {
		if plain := terms[i] == nil; i == 0 || !continued[i] && (!plain || terms[i-1] != nil || len(lines[len(lines)-1]) >= constantsPerLine) {
			lines = append(lines, nil)
		}
		operands, or := terms[i], "|"
		if c != 0 || operands == nil {
			operands = append([]jen.Code{hexByte(c)}, operands...)
		}
		if len(terms[i]) > termsPerLine {
			or += "\n"
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], joined(or, operands))
	}
	if len(lines) == 1 && len(fields) <= termsPerLine {
		return jen.Append(jen.Id("b"), jen.List(lines[0]...))
	}
	return jen.Id("append").CustomFunc(jen.Options{Open: "(b,", Close: ")", Separator: ",", Multi: true}, func(g *jen.Group) {
		for _, line := range lines {
			g.List(line...)
		}
	})
}

// read returns the expression that takes a field's value from data.
func (f *file) read(v field) jen.Code {
	x, unsigned := jen.Id("data").Index(number(v.offset)), "uint"+strconv.Itoa(8*v.size)
	if v.size > 1 {
		var terms []jen.Code
		for i := range v.size {
			term := jen.Id(unsigned).Call(jen.Id("data").Index(number(v.offset + i)))
			if up := 8 * (v.size - 1 - i); up > 0 {
				term.Op("<<").Add(number(up))
			}
			terms = append(terms, term)
		}
		if x = joined("|", terms); !v.whole() || v.goType == boolType {
			x = jen.Parens(x)
		}
	}
	mask := func(shift int) jen.Code { return jen.Id(fmt.Sprintf("0x%02X", (uint64(1)<<v.bits-1)<<shift)) }
	switch {
	case v.goType == boolType && v.whole():
		return x.Op("!=").Lit(0)
	case v.goType == boolType:
		return x.Op("&").Add(mask(v.shift)).Op("!=").Lit(0)
	case v.whole():
	case v.signed:
		return jen.Id(v.goType).Call(x.Op("<<").Add(number(8*v.size - v.shift - v.bits))).Op(">>").Add(number(8*v.size - v.bits))
	case v.shift > 0:
		x.Op(">>").Add(number(v.shift)).Op("&").Add(mask(0))
	default:
		x.Op("&").Add(mask(0))
	}
	return converted(x, unsigned, v.goType)
}

func converted(x jen.Code, from, to string) jen.Code {
	if from == to {
		return x
	}
	return jen.Id(to).Call(x)
}

// readAll returns a composite literal of the fields, taken from data.
func (f *file) readAll(typeName string, fields []field) jen.Code {
	var elements []jen.Code
	for _, v := range fields {
		elements = append(elements, keyed(v.name, f.read(v)))
	}
	return jen.Id(typeName).Add(oneEachLine(elements))
}
