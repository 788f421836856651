// The driver runs generated code for the tests, which add a file that fills in
// its tables. It reads one request after the other, and answers each.
package main

import (
	"bufio"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"time"
)

var (
	functions map[string]any                 // by "package.Name"
	types     map[string]any                 // nil pointers, likewise
	plants    map[string]func() (any, error) // by package
)

type request struct {
	Package string

	// A configuration: values by slot, 0 being the device, and by field number.
	Modules      []string
	Values       map[int]map[int]int64
	Watchdog     time.Duration
	MinTsdr      uint8
	Groups       uint8
	Sync, Freeze bool

	// Or a type, into which Data is decoded, or from which Fields are encoded.
	Type   string
	Data   []byte
	Fields []int64

	Plant bool
}

type reply struct {
	Err                    string
	SetPrm, ChkCfg, ExtPrm []byte
	Slots, Stations        any
	FieldCounts            []int
	Data                   []byte
	Fields                 []int64
	Text                   string
}

func main() {
	in, out := json.NewDecoder(os.Stdin), bufio.NewWriter(os.Stdout)
	for in.More() {
		var q request
		var r reply
		err := in.Decode(&q)
		switch {
		case err != nil:
			panic(err)
		case q.Plant:
			r.Stations, err = plants[q.Package]()
		case q.Type != "":
			err = convert(q, &r)
		default:
			err = configure(q, &r)
		}
		if err != nil {
			r.Err = err.Error()
		}
		json.NewEncoder(out).Encode(r)
	}
	out.Flush()
}

func call(name string, args ...reflect.Value) reflect.Value {
	return reflect.ValueOf(functions[name]).Call(args)[0]
}

func configure(q request, r *reply) error {
	var modules []reflect.Value
	for _, name := range q.Modules {
		modules = append(modules, call(q.Package+".New"+name))
	}
	config := call(q.Package+".NewConfig", modules...)
	c := config.Elem()
	for name, value := range map[string]any{"Watchdog": q.Watchdog, "MinTsdr": q.MinTsdr, "Groups": q.Groups, "Sync": q.Sync, "Freeze": q.Freeze} {
		c.FieldByName(name).Set(reflect.ValueOf(value))
	}
	slots := []reflect.Value{c.FieldByName("Params")}
	for i := range c.FieldByName("Modules").Len() {
		slots = append(slots, c.FieldByName("Modules").Index(i).Elem().Elem())
	}
	for slot, params := range slots {
		r.FieldCounts = append(r.FieldCounts, params.NumField())
		for i, value := range q.Values[slot] {
			if i >= params.NumField() || !set(params.Field(i), value) {
				return errors.New("does not compile")
			}
		}
	}

	telegrams := config.Interface().(interface {
		Validate() error
		AppendSetPrm([]byte) ([]byte, error)
		ChkCfg() ([]byte, error)
	})
	setPrm, err := telegrams.AppendSetPrm([]byte{0xEE})
	if (err == nil) != (telegrams.Validate() == nil) || setPrm[0] != 0xEE || err != nil && len(setPrm) > 1 {
		panic("AppendSetPrm disagrees with Validate, or damages its buffer")
	}
	if err != nil {
		return err
	}
	r.SetPrm = setPrm[1:]
	if r.ChkCfg, err = telegrams.ChkCfg(); err != nil {
		return err
	}
	if ext, ok := telegrams.(interface{ ExtPrm() ([]byte, error) }); ok {
		if r.ExtPrm, err = ext.ExtPrm(); err != nil {
			return err
		}
	}
	r.Slots = call(q.Package+".Slots", config).Interface()
	for _, params := range slots {
		if err := roundTrip(params); err != nil {
			return fmt.Errorf("%v: %w", params.Type(), err)
		}
	}
	return nil
}

func roundTrip(params reflect.Value) error {
	marshaler, ok := params.Addr().Interface().(encoding.BinaryMarshaler)
	if !ok {
		return nil
	}
	data, err := marshaler.MarshalBinary()
	if err != nil {
		return err
	}
	read := reflect.New(params.Type())
	if err := read.Interface().(encoding.BinaryUnmarshaler).UnmarshalBinary(data); err != nil {
		return err
	}
	if !read.Elem().Equal(params) {
		return fmt.Errorf("% X reads back as %+v", data, read)
	}
	return nil
}

// set reports whether the field's type holds the value.
func set(field reflect.Value, value int64) bool {
	switch {
	case field.Kind() == reflect.Bool:
		field.SetBool(value == 1)
		return value == 0 || value == 1
	case field.CanInt():
		field.SetInt(value)
		return field.Int() == value
	}
	field.SetUint(uint64(value))
	return value >= 0 && int64(field.Uint()) == value
}

// leaves returns the numbers and texts in a value, in order.
func leaves(v reflect.Value) (all []reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			all = append(all, leaves(v.Field(i))...)
		}
	case reflect.Array:
		for i := range v.Len() {
			all = append(all, v.Index(i))
		}
	default:
		return []reflect.Value{v}
	}
	return all
}

func convert(q request, r *reply) (err error) {
	v := reflect.New(reflect.TypeOf(types[q.Package+"."+q.Type]).Elem())
	if q.Fields != nil {
		for i, field := range leaves(v.Elem()) {
			if !set(field, q.Fields[i]) {
				return errors.New("does not compile")
			}
		}
		r.Data, err = v.Interface().(encoding.BinaryMarshaler).MarshalBinary()
		return err
	}
	err = v.Interface().(encoding.BinaryUnmarshaler).UnmarshalBinary(q.Data)
	r.Text = fmt.Sprintf("%+v", v.Elem())
	for _, field := range leaves(v.Elem()) {
		var n int64
		switch {
		case field.CanInt():
			n = field.Int()
		case field.CanUint():
			n = int64(field.Uint())
		case field.Kind() == reflect.Bool && field.Bool():
			n = 1
		}
		r.Fields = append(r.Fields, n)
	}
	return err
}
