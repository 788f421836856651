package gen

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

// enum is a named integer type with a constant for each text.
type enum struct {
	name, integer string
	doc           string
	constants     []enumConstant
	index         map[int64]int // of a value in constants
}

type enumConstant struct {
	model.Text
	name    string
	offered bool // a field of this file can have the value
}

// newEnum names the constants for the texts that the integer type can hold. Where
// a value has several texts, the last counts.
func (f *file) newEnum(name, prefix string, at place, texts []model.Text) *enum {
	e := &enum{name: name, integer: at.integer(), index: map[int64]int{}}
	held := model.Type{Bits: 8 * at.size, Signed: at.signed}.Values()
	for _, t := range texts {
		if i, seen := e.index[t.Value]; seen {
			e.constants[i].Text = t
		} else if held.Has(t.Value) {
			e.index[t.Value] = len(e.constants)
			e.constants = append(e.constants, enumConstant{Text: t})
		}
	}
	for i, c := range e.constants {
		e.constants[i].name = f.names.claim(join(prefix, cmp.Or(camel(c.Text.Text), camel(strconv.FormatInt(c.Value, 10)))))
	}
	return e
}

// offer has the constants of the allowed values declared.
func (e *enum) offer(allowed model.Values) {
	for i, c := range e.constants {
		e.constants[i].offered = c.offered || allowed.Has(c.Value)
	}
}

// constantFor returns the name of a value, or "". The enum may be nil.
func (e *enum) constantFor(value int64) string {
	if e != nil {
		if i, ok := e.index[value]; ok && e.constants[i].offered {
			return e.constants[i].name
		}
	}
	return ""
}

// declareEnum declares e, unless none of its constants is offered.
func (f *file) declareEnum(e *enum) {
	var constants, cases []jen.Code
	for _, c := range e.constants {
		if !c.offered {
			continue
		}
		constants = append(constants, jen.Id(c.name).Id(e.name).Op("=").Add(number(c.Value)).Comment(quote(c.Text.Text)+help(c.Text)))
		cases = append(cases, jen.Case(jen.Id(c.name)).Block(jen.Return(jen.Lit(words.Tidy(c.Text.Text)))))
	}
	if constants == nil {
		return
	}
	f.declare(jen.Type().Id(e.name).Id(e.integer), e.doc)
	f.declare(jen.Const().Defs(constants...), "The named values of ["+e.name+"].")
	cases = append(cases, jen.Default().Block(jen.Return(f.use("unnamed").Call(jen.Lit(e.name), jen.Int64().Call(jen.Id("v"))))))
	f.declare(jen.Func().Params(jen.Id("v").Id(e.name)).Id("String").Params().String().Block(jen.Switch(jen.Id("v")).Block(cases...)),
		"String returns the text of the value.")
}

func help(t model.Text) string {
	if t.Help == "" {
		return ""
	}
	return ": " + quote(t.Help)
}

// The texts of a switch, as slugs, in the languages of GSD files.
const (
	offWords = " 0 off no false disable disabled inactive not-active deactivate deactivated" +
		" aus nein sperren gesperrt inaktiv deaktiviert nicht-aktiv" +
		" non arret desactiver desactive desactiv inhiber blocca disabilitare disabilita disabilitato inhibir bloquear desactivado desc "
	onWords = " 1 on yes true enable enabled active activate activated" +
		" ein an ja freigeben freigegeben aktiv aktiviert" +
		" oui marche activer activ valider si abilita abilitare abilitato habilitar habilitado liberar activado con "
)

// isSwitch reports whether false and true say all about a parameter's values. One
// whose 0 means "on" is no switch: its bool would read the wrong way round.
func isSwitch(p *model.Parameter) bool {
	if allowed, _ := allowedValues(p); allowed.Min != 0 || allowed.Max != 1 {
		return false
	}
	if len(p.Choices()) == 0 {
		return p.Type.Bits == 1
	}
	among := func(list string, value int64) bool {
		text := words.Tidy(p.Text(value))
		return !strings.HasPrefix(text, "-") && strings.Contains(list, " "+words.Slug(text)+" ")
	}
	return among(offWords, 0) && among(onWords, 1)
}

// enumKey tells the types apart: parameters that share a text list and an integer
// type share a Go type.
type enumKey struct {
	texts   *model.TextList
	integer string
}

func enumKeyOf(p *model.Parameter) enumKey { return enumKey{p.Texts, placeOf(p.Type, 0).integer()} }

// byFirstUse returns the parameters that have texts, in the order of the statements
// that place them. Where they are defined does not count, since those of a module
// that is appended may be defined anywhere.
func (d *deviceCode) byFirstUse() []*model.Parameter {
	var entries []model.Entry
	add := func(parts *model.Parts) {
		for _, e := range slices.Concat(parts.Prm.Entries, parts.SafetyPrm.Entries, parts.ExtPrm.Entries) {
			if e.Parameter != nil && e.Parameter.Texts != nil {
				entries = append(entries, e)
			}
		}
	}
	add(&d.Parts)
	for _, m := range d.Modules {
		add(&m.Parts)
	}
	slices.SortStableFunc(entries, func(a, b model.Entry) int { return cmp.Compare(a.Pos.Line, b.Pos.Line) })
	parameters := make([]*model.Parameter, len(entries))
	for i, e := range entries {
		parameters[i] = e.Parameter
	}
	return parameters
}

// nameEnums names each type after the first parameter that is placed with it,
// whether or not that is in a module that is generated.
func (d *deviceCode) nameEnums() {
	d.enums = map[enumKey]*enum{}
	for _, p := range d.byFirstUse() {
		key := enumKeyOf(p)
		if d.enums[key] != nil || !isOpen(p) || isSwitch(p) || len(p.Choices()) == 0 {
			continue
		}
		name := exported("Param", withoutChannel(p.Name))
		// Modules and diagnoses have names of their own, so that nothing that is
		// appended to the file can take a name from something of another kind.
		if slices.Contains(d.fixedNames, name) || name == "New" ||
			slices.ContainsFunc([]string{modulePrefix, "New" + modulePrefix, diagPrefix}, func(word string) bool { return startsWithWord(name, word) }) {
			name = "Param" + name
		}
		name = d.file.names.claim(d.prefix + name)
		e := d.file.newEnum(name, name, placeOf(p.Type, 0), p.Texts.Texts)
		e.doc = name + " is a value of " + quote(p.Name) + ", or of another parameter with the GSD file's text list " + strconv.Itoa(p.Texts.Number) + "."
		d.enums[key], d.enumOrder = e, append(d.enumOrder, e)
	}
}
